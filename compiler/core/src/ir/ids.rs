//! The numbers by which the IR names the parts of its program.

use std::ops::{Index, IndexMut};

macro_rules! ids {
    ($($id:ident: $field:ident,)*) => {$(
        #[doc = concat!("An index into the program's `", stringify!($field), "`, and into tables beside them.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        ids!(@index $id, [T]);
        ids!(@index $id, Vec<T>);
    )*};
    (@index $id:ident, $table:ty) => {
        impl<T> Index<$id> for $table {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.0]
            }
        }

        impl<T> IndexMut<$id> for $table {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.0]
            }
        }
    };
}

ids! {
    GlobalId: globals,
    DefinitionId: definitions,
    ReferenceId: references,
    CodeListId: code_lists,
}

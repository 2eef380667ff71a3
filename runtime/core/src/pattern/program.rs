//! Turns a tree into the instructions that the backtracking search follows. Counts stay numbers, so
//! a program is no larger than its pattern.

use regex_syntax::hir::ClassUnicode;

use super::tree::{Anchor, LookAround, Node, NodeId, Repeat, Tree, UNBOUNDED};

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// For each group, whether a back-reference reads it.
    pub is_read: Vec<bool>,
}

/// A number in one is the index of another, unless it has a name.
pub enum Instruction {
    Exactly {
        class: ClassUnicode,
        count: usize,
    },
    UpTo {
        class: ClassUnicode,
        count: usize,
        is_greedy: bool,
    },
    Anchor(Anchor),
    /// Goes on, and goes there if that fails.
    Split(usize),
    Jump(usize),
    Save {
        slot: usize,
    },
    BackReference {
        group: usize,
        ignores_case: bool,
    },
    /// Its pattern follows, and takes at most `longest` characters.
    LookAround {
        look: LookAround,
        longest: usize,
        after: usize,
    },
    /// A loop is `Enter`, `Head`, `Begin`, its body, `Tail` and `Leave`.
    Enter(Repeat),
    Head {
        is_greedy: bool,
        leave: usize,
    },
    Begin,
    Tail {
        head: usize,
    },
    Leave,
    Accept,
}

impl Program {
    pub fn new(tree: &Tree) -> Self {
        let mut program =
            Self { instructions: Vec::new(), is_read: vec![false; tree.parents.len()] };
        program.group(tree, 0, tree.root());
        program.add(Instruction::Accept);
        program
    }

    fn node(&mut self, tree: &Tree, node: NodeId) {
        match tree[node] {
            Node::Class(ref class) => {
                self.add(Instruction::Exactly { class: class.clone(), count: 1 });
            }
            Node::Anchor(anchor) => {
                self.add(Instruction::Anchor(anchor));
            }
            Node::Sequence(ref all) => all.iter().for_each(|it| self.node(tree, *it)),
            Node::Choice(ref all) => self.choice(tree, all),
            Node::Repeat(repeat, inner) => self.repeat(tree, repeat, inner),
            Node::Group(group, inner) => self.group(tree, group, inner),
            Node::BackReference { group, ignores_case } => {
                self.is_read[group] = true;
                self.add(Instruction::BackReference { group, ignores_case });
            }
            Node::LookAround(look, inner) => {
                let length = |it: &Node| match it {
                    Node::BackReference { .. } => UNBOUNDED,
                    _ => 1,
                };
                let (longest, start) = (tree.sum(inner, &length, &|it| it.max), self.reserve());
                self.node(tree, inner);
                let after = self.add(Instruction::Accept) + 1;
                self.instructions[start] = Instruction::LookAround { look, longest, after };
            }
        }
    }

    fn group(&mut self, tree: &Tree, group: usize, inner: NodeId) {
        self.add(Instruction::Save { slot: group * 2 });
        self.node(tree, inner);
        self.add(Instruction::Save { slot: group * 2 + 1 });
    }

    fn choice(&mut self, tree: &Tree, branches: &[NodeId]) {
        let Some((last, others)) = branches.split_last() else {
            self.add(Instruction::Exactly { class: ClassUnicode::empty(), count: 1 });
            return;
        };
        let mut jumps = Vec::new();
        for branch in others {
            let split = self.reserve();
            self.node(tree, *branch);
            jumps.push(self.reserve());
            self.instructions[split] = Instruction::Split(self.instructions.len());
        }
        self.node(tree, *last);
        for jump in jumps {
            self.instructions[jump] = Instruction::Jump(self.instructions.len());
        }
    }

    fn repeat(&mut self, tree: &Tree, repeat: Repeat, inner: NodeId) {
        let Repeat { min, max, is_greedy } = repeat;
        // The repeat of one class needs no memory for each character that it takes.
        if let Node::Class(class) = &tree[inner] {
            self.add(Instruction::Exactly { class: class.clone(), count: min });
            self.add(Instruction::UpTo { class: class.clone(), count: max - min, is_greedy });
            return;
        }
        self.add(Instruction::Enter(repeat));
        let head = self.reserve();
        self.add(Instruction::Begin);
        self.node(tree, inner);
        self.add(Instruction::Tail { head });
        let leave = self.add(Instruction::Leave);
        self.instructions[head] = Instruction::Head { is_greedy, leave };
    }

    fn add(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// A place for an instruction whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.add(Instruction::Accept)
    }
}

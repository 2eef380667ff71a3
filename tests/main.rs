//! The product, tried from the outside. One binary, so that the tests link once.

#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

mod api;
mod build;
mod chunks;
mod commands;
mod docs;
mod documents;
mod doubts;
mod dtd;
mod editor;
mod english;
mod examples;
mod fixture;
mod ids;
mod install;
mod language;
mod layers;
mod lint;
mod locating;
mod mutations;
mod optimising;
mod paths;
mod patterns;
mod released;
mod reports;
mod reviewing;
mod rng;
mod running;
mod schematron;
mod snapshots;
mod suites;
mod testing;
mod xsd;

//! What release 0.1.0 offers to programs and scripts is still there. Additions are allowed.
//!
//! A failure here means that a change would break a user. Mend the change, not the test.

mod api;
mod command_line;
mod facts;
mod help;
mod outputs;
mod program;
mod run_files;

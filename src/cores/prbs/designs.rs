//! The designs of the PRBS cores, and their data sheets.

use super::checker::PrbsChecker;
use super::generator::PrbsGenerator;
use super::options::{FORM, PrbsOptions};
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::definition::Definition;
use crate::hdl::Hardware;

impl PrbsOptions {
    /// `prbs-gen`.
    pub fn generator(self) -> Design {
        Design::new(GeneratorCore(self))
    }

    /// `prbs-check`.
    pub fn checker(self) -> Design {
        Design::new(CheckerCore(self))
    }

    fn datasheet(self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        Datasheet {
            options: FORM.stated(self),
            definitions: vec![Definition::prbs(self.prbs, self.is_inverted)],
            ..Datasheet::new(kind, name, format!("PRBS{} {job}", self.prbs), self.width)
        }
    }
}

pub struct GeneratorCore(pub PrbsOptions);

impl Circuit for GeneratorCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            Role::Data.port("in_data", "bits to make wrong; zero for a clean sequence"),
            Role::Data.port("out_data", "the next bits of the sequence"),
        ];
        Datasheet { ports, ..self.0.datasheet("prbs-gen", "prbs_gen", "generator") }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PrbsGenerator::new(self.0))
    }
}

pub struct CheckerCore(pub PrbsOptions);

impl Circuit for CheckerCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            Role::Data.port("in_data", "line bits, from any place in the sequence"),
            Role::Data.port("out_data", "1 for each wrong bit"),
            Role::Strobe.port("out_error", "some bit is wrong"),
            Role::Level.port("locked", "the sequence was found; nothing comes out without it"),
        ];
        Datasheet { ports, ..self.0.datasheet("prbs-check", "prbs_check", "checker") }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PrbsChecker::new(self.0))
    }
}

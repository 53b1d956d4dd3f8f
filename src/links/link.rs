//! A link with its parameters chosen.

use std::sync::Arc;

use super::contract::{BlockPorts, LineLink};
use crate::cores::contract::{Circuit, Core, Datasheet};
use crate::cores::{Design, Subject, Target};
use crate::hdl::Hardware;

/// A sender and a receiver that carry Ethernet frames, or tributaries.
pub struct Link {
    pub(crate) design: Design,
    /// Only a link without a line has them.
    pub(crate) block_ports: Option<Box<dyn BlockPorts>>,
}

impl Link {
    pub(super) fn with_line(link: impl LineLink) -> Self {
        let subject = Subject::Plain(Box::new(WithLine(Arc::new(link))));
        Self { design: Design::of(subject), block_ports: None }
    }

    pub(super) fn without_line(link: impl Core + BlockPorts + Clone) -> Self {
        Self { design: Design::new(link.clone()), block_ports: Some(Box::new(link)) }
    }

    /// As [`Design::for_target`].
    pub fn for_target(self, target: Target) -> Self {
        Self { design: self.design.for_target(target), ..self }
    }

    /// The hardware: a top module that holds `NAME_tx` and `NAME_rx`.
    pub fn into_design(self) -> Design {
        self.design
    }
}

/// The one type by which every link with a line is known again in its [`Design`].
struct WithLine(Arc<dyn LineLink>);

impl Circuit for WithLine {
    fn datasheet(&self) -> Datasheet {
        self.0.datasheet()
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        self.0.hardware()
    }
}

impl Design {
    /// The link that it was made from, if that has a line.
    pub(crate) fn line_link(&self) -> Option<&Arc<dyn LineLink>> {
        self.circuit_as().map(|WithLine(link)| link)
    }
}

/// The line word that suits a PHY. It decides the sizes that the user has left open.
#[derive(Clone, Copy)]
pub(crate) enum Fit {
    Narrowest,
    Exactly(usize),
    AtMost(usize),
}

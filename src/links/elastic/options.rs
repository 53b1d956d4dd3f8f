//! The option `--elastic`.

use crate::cores::parameter::Parameter;
use crate::links::form::InTester;

const FLAG: &str = "--elastic";

pub const IN_TESTER: (&str, InTester) =
    (FLAG, InTester::Says("Changes nothing in a tester, whose traffic needs no clock of its own"));

pub fn parameter(is_elastic: &mut bool) -> Parameter<'_> {
    let help = "Plain XGMII on client_clk, with no handshake; idles are added and dropped to make up \
                for 200 ppm";
    Parameter::switch(FLAG, is_elastic, help).stated_if(false)
}

//! The `otn` link: the blocks of XGMII or of four lanes, (64N+1)B, scrambler, and the OTU frames of
//! G.709. The groups run on from frame to frame, and a pointer in each tells where they lie in the next.

mod bench;
mod demapper;
mod designs;
mod mapper;
mod mapper_model;
mod mapping;
mod narrower;
mod options;
mod packer;
mod pointer;
mod receiver;
mod sender;
#[cfg(test)]
mod tests;
mod unpacker;

pub(crate) use options::FORM;

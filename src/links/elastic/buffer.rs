//! An elastic buffer for XGMII.

use super::levels::Levels;
use super::reader::ElasticReader;
use super::writer::ElasticWriter;
use crate::cores::Width;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// Takes XGMII words to another clock, and makes up for the difference in rate between frames.
    /// Only Gray-coded counts and the two signals of a reset cross, each through two registers.
    pub struct ElasticBuffer(levels: Levels) {
        pub sink: Stream<In> = Width::Bits64.xgmii(),
        /// The other ports belong to it.
        pub read_clock: ClockIn,
        pub read_rst: Wire<In>,
        /// The word on the outputs has been taken.
        pub advances: Wire<In>,
        pub out_data: Bus<Out> = 64,
        pub out_ctrl: Bus<Out> = 8,
        pub rate_error: Wire<Out>,
        writer: ElasticWriter = ElasticWriter::new(levels),
        memory: Ram = Ram::new(levels.depth, 73, Reading::OwnClock),
        reader: ElasticReader = ElasticReader::new(levels),
    }
}

impl Logic for ElasticBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Write.");
        Stream::join(&mut self.sink, &mut self.writer.sink);
        self.memory.write.next = self.writer.source.valid.val();
        self.memory.write_address.next = self.writer.address.val();
        self.memory.write_data[..64].next = self.writer.source.data.val();
        self.memory.write_data[64..72].next = self.writer.source.ctrl.val();
        self.memory.write_data[72].next = self.writer.source.flag.val();

        comment!("Cross.");
        self.reader.written_gray.next = self.writer.written_gray.val();
        self.writer.read_gray.next = self.reader.read_gray.val();
        self.reader.writer_runs.next = self.writer.runs.val();
        self.writer.answer.next = self.reader.answer.val();

        comment!("Read.");
        clock!(self, read_clock, reader);
        self.reader.rst.next = self.read_rst.val();
        self.reader.advances.next = self.advances.val();
        self.memory.read_clock.next = self.read_clock.val();
        self.memory.read_address.next = self.reader.address.val();
        self.reader.head_data.next = self.memory.read_data[..64].val();
        self.reader.head_ctrl.next = self.memory.read_data[64..72].val();
        self.reader.head_marks_loss.next = self.memory.read_data[72].val();
        self.out_data.next = self.reader.word[..64].val();
        self.out_ctrl.next = self.reader.word[64..].val();
        self.rate_error.next = self.reader.rate_error.val();
    }
}

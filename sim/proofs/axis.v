// The wrapper of `gearbox --out-width 1 --axis`, around a core that may do anything but give more
// than OVERRUN words after the last one that it took.
module any_core (
    input wire clk, rst, in_valid, slip,
    input wire [`IN_WIDTH-1:0] in_data,
    output wire in_ready, out_valid, out_data
);
    reg [7:0] words_left;
    wire [2:0] choice = $anyseq;

    assign in_ready = choice[0];
    assign out_valid = choice[1] && words_left != 0;
    assign out_data = choice[2];

    always @(posedge clk)
        words_left <= rst || in_valid && in_ready ? `OVERRUN : words_left - out_valid;
endmodule

// Each word from s_axis goes to the core once and in order, and at once if the queues are empty. The
// core's word number `watched`, which may be any, is m_axis's word of that number. A word on offer
// stays until it is taken, and none is kept from an idle sink for longer than the queues' latency.
module proof (
    input wire clk, any_rst, s_valid, s_user, m_ready,
    input wire [31:0] s_data,
    output wire holds, covered, breaks_contract
);
    localparam TDATA = (`IN_WIDTH + 7) / 8 * 8;
    wire s_ready, m_valid;
    wire [7:0] m_data;
    reg started = 1'b0;
    wire rst = any_rst || !started;

    dut dut (
        .clk(clk), .rst(rst),
        .s_axis_tvalid(s_valid), .s_axis_tready(s_ready), .s_axis_tdata(s_data[TDATA-1:0]), .s_axis_tuser(s_user),
        .m_axis_tvalid(m_valid), .m_axis_tready(m_ready), .m_axis_tdata(m_data)
    );

    (* hierconn *) wire \dut.u_core.in_valid , \dut.u_core.in_ready , \dut.u_core.slip ;
    (* hierconn *) wire \dut.u_core.out_valid , \dut.u_core.out_data ;
    (* hierconn *) wire [`IN_WIDTH-1:0] \dut.u_core.in_data ;
    wire arrives = s_valid && s_ready;
    wire takes = \dut.u_core.in_valid && \dut.u_core.in_ready ;
    wire gives = \dut.u_core.out_valid ;
    wire leaves = m_valid && m_ready;

    // The words that have arrived and that the core has not taken.
    reg [1:0] waiting;
    reg [`IN_WIDTH:0] oldest, newest;
    wire [`IN_WIDTH:0] arriving = {s_user, s_data[`IN_WIDTH-1:0]};
    // Counts of words, modulo more than the queues hold.
    reg [7:0] given, sent, watched;
    wire [7:0] owed = given - sent;
    reg watched_value, was_stalled, was_reset, was_empty;
    reg [7:0] shown;
    reg [2:0] idle_clocks;

    always @(posedge clk) begin
        started <= 1'b1;
        waiting <= rst ? 0 : waiting + arrives - takes;
        if (arrives) newest <= arriving;
        if (waiting == 2 && takes) oldest <= newest;
        else if (waiting == 0 || takes) oldest <= arriving;
        given <= rst ? 0 : given + gives;
        sent <= rst ? 0 : sent + leaves;
        if (rst) watched <= s_data;
        if (gives && given == watched) watched_value <= \dut.u_core.out_data ;
        was_stalled <= !rst && m_valid && !m_ready;
        was_reset <= rst;
        was_empty <= owed == 0;
        shown <= m_data;
        idle_clocks <= rst || m_valid || owed == 0 ? 0 : idle_clocks + 1;
    end

    wire keeps_contract = waiting <= 2
        && (!takes || waiting != 0 && {\dut.u_core.slip , \dut.u_core.in_data } == oldest)
        && (!was_empty || \dut.u_core.in_valid == (waiting != 0))
        && owed <= `QUEUE_WORDS
        && (!m_valid || owed != 0 && (sent != watched || m_data == watched_value))
        && (!was_stalled || m_valid && m_data == shown)
        && (!was_reset || !m_valid && !s_ready)
        && idle_clocks < `QUEUE_CLOCKS;

    // The induction needs to know where each word is. The test writes memories.vh, which makes the
    // vectors `queue_words` and `backlog_words` of the memories.
    `include "memories.vh"
    (* hierconn *) wire \dut.u_intake.has_word , \dut.u_intake.has_spare , \dut.u_queue.has_room ;
    (* hierconn *) wire [`IN_WIDTH:0] \dut.u_intake.word , \dut.u_intake.spare ;
    (* hierconn *) wire [7:0] \dut.u_core.words_left ;
    (* hierconn *) wire [`QUEUE_BITS-1:0] \dut.u_queue.level , \dut.u_queue.read_address , \dut.u_queue.write_address ;
    (* hierconn *) wire [`QUEUE_BITS-1:0] \dut.u_queue.following_address ;
    wire [`QUEUE_BITS-1:0] following = sent + 1;
    wire [7:0] words_left = \dut.u_core.words_left ;
    wire [7:0] level = \dut.u_queue.level ;
    wire [7:0] queued = sent + level;
    wire [7:0] ahead = watched - sent;

    wire intake_agrees = \dut.u_intake.has_word == (waiting != 0)
        && \dut.u_intake.has_spare == (waiting == 2)
        && (was_reset || s_ready == (waiting != 2))
        && (waiting == 0 || \dut.u_intake.word == oldest)
        && (waiting != 2 || \dut.u_intake.spare == newest);
    wire queue_agrees = \dut.u_queue.read_address == sent[`QUEUE_BITS-1:0]
        && \dut.u_queue.following_address == following
        && \dut.u_queue.write_address == queued[`QUEUE_BITS-1:0]
        && (!m_valid || level != 0)
        && (ahead >= level || queue_words[watched[`QUEUE_BITS-1:0]] == watched_value);

`ifdef BACKLOG_BITS
    (* hierconn *) wire \dut.u_backlog.has_room , \dut.u_backlog.u_fifo.has_word ;
    (* hierconn *) wire [`BACKLOG_BITS-1:0] \dut.u_backlog.u_fifo.level ;
    (* hierconn *) wire [`BACKLOG_BITS-1:0] \dut.u_backlog.u_fifo.read_address , \dut.u_backlog.u_fifo.write_address ;
    (* hierconn *) wire \dut.u_backlog.u_fifo.u_memory.was_read , \dut.u_backlog.u_fifo.u_memory.word_read ;
    (* hierconn *) wire \dut.u_queue.in_valid , \dut.u_queue.in_data ;
    wire has_room = \dut.u_backlog.has_room ;
    wire [7:0] backlog = \dut.u_backlog.u_fifo.level ;
    // Words in the two registers of the backlog's read port.
    wire is_second = \dut.u_queue.in_valid , is_first = \dut.u_backlog.u_fifo.u_memory.was_read && !was_reset;
    wire [7:0] popped = queued + is_second + is_first;
    wire [7:0] behind = watched - popped, first_number = popped - 1;
    (* hierconn *) wire [1:0] \dut.u_backlog.out_valid_pipe ;

    wire room_agrees = given - popped == backlog
        && \dut.u_backlog.out_valid_pipe [0] == is_first
        && \dut.u_backlog.u_fifo.has_word == (backlog != 0)
        && \dut.u_backlog.u_fifo.read_address == popped[`BACKLOG_BITS-1:0]
        && \dut.u_backlog.u_fifo.write_address == given[`BACKLOG_BITS-1:0]
        && (behind >= backlog || backlog_words[watched[`BACKLOG_BITS-1:0]] == watched_value)
        && (!is_first || first_number != watched || \dut.u_backlog.u_fifo.u_memory.word_read == watched_value)
        && (!is_second || queued != watched || \dut.u_queue.in_data == watched_value)
        && level + is_first + is_second < 1 << `QUEUE_BITS
        && (!\dut.u_queue.has_room || level + 3 < 1 << `QUEUE_BITS)
        && backlog + words_left < 1 << `BACKLOG_BITS
        && (!has_room || backlog + 1 + `OVERRUN < 1 << `BACKLOG_BITS);
`else
    wire has_room = \dut.u_queue.has_room ;
    wire room_agrees = given == queued
        && level + words_left < 1 << `QUEUE_BITS
        && (!has_room || level + 1 + `OVERRUN < 1 << `QUEUE_BITS);
`endif

    assign holds = !started
        || keeps_contract && intake_agrees && queue_agrees && room_agrees && words_left <= `OVERRUN;
    assign breaks_contract = started && !keeps_contract;
    assign covered = started && leaves && was_stalled && sent == watched && sent != 0 && waiting == 2;
endmodule

// transcode_enc: 66b to 513B transcoder
//
// Made by linesmith 0.1.0 with
//     linesmith gen transcode-enc --blocks 8 --lanes 1 --format short --header 2 --name transcode_enc
//
// Parameters
//     blocks               8
//     lanes                1
//     format               short
//     header               2
//     line_rate_ratio      1.001953125
//     line_gbps_10ge       10.01953125
//     line_gbps_40ge       40.078125
//
// Ports
//     clk            in      1  everything happens on its rising edge
//     rst            in      1  synchronous, active high; one clock is enough, and is needed at the start
//     in_valid       in      1  the inputs hold a word; any gaps are allowed
//     in_data        in     66  1 block(s), each 64 payload bits above 2'b10 for data or 2'b01 for control
//     out_valid      out     1  the outputs hold a word
//     out_data       out    64  1 row(s) of 64 bits, control rows first in a group
//     out_first      out     1  the first word of a group; groups count from reset
//     out_flag       out     1  the group's flag bit, held through the group
//     out_error      out     1  a block of this group became the error block
//
// Bit order: bit 0 of a port is the earliest on the line.
// Latency: 14 clocks, from a group's first word in to its first word out.

// Nothing here has a delay, so any timescale will do, or none.
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Turns each group of N blocks into N rows of 64 bits and one flag. A data block's row is its
// payload. A control block's row starts with a header that gives the block's place in the group and
// says whether it is the last control row. The control rows leave first, and the flag says that
// there are some.
module transcode_enc (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire [65:0] in_data,
    output reg         out_valid,
    output reg  [63:0] out_data,
    output reg         out_first,
    output reg         out_flag,
    output reg         out_error
);
    // Step 1: count the words of a group, which gives each block its place.
    // The word's number in its group, a clock before its headers are needed.
    reg  [2:0] word_index;
    reg  [3:0] headers;  // The header that each lane's row gets if it is a control row.
    // The input word's marks. Its ctrl has a 1 for each block that is not a data block.
    wire       marked_valid;
    wire       marked_first;
    wire       marked_last;
    wire [2:0] counter_index;
    wire [3:0] header_table_0_value;

    transcode_enc__frame_counter u_counter (
        .clk(clk),
        .rst(rst),
        .valid(in_valid),
        .restart(1'b0),
        .first(marked_first),
        .last(marked_last),
        .index(counter_index)
    );

    assign marked_valid = in_valid;

    always @(posedge clk) word_index <= counter_index;

    transcode_enc__row_header_lane_0 u_header_table_0 (
        .key(word_index),
        .value(header_table_0_value)
    );

    always @(posedge clk) headers <= header_table_0_value;

    // Step 2: pack each block into a row.
    wire        marked_ctrl;
    wire        packer_0_is_replaced;
    wire [63:0] packer_0_row;

    transcode_enc__row_packer u_packer_0 (
        .clk(clk),
        .block(in_data),
        .header(headers),
        .is_control(marked_ctrl),
        .is_replaced(packer_0_is_replaced),
        .row(packer_0_row)
    );

    // Step 3: count the group's control rows, and note any block that was replaced.
    reg  [3:0] group_controls_d1;
    reg  [3:0] group_controls_d2;
    reg  [3:0] group_controls;  // The group's count of control rows, when the shuffle announces it.
    reg  [1:0] group_error_pipe;
    wire       group_error;  // A block of that group was replaced.
    wire [3:0] tally_controls;
    wire       tally_has_error;

    transcode_enc__group_tally u_tally (
        .clk(clk),
        .rst(rst),
        .in_valid(marked_valid),
        .in_ctrl(marked_ctrl),
        .in_first(marked_first),
        .replaced(packer_0_is_replaced),
        .controls(tally_controls),
        .has_error(tally_has_error)
    );

    always @(posedge clk) begin
        group_controls_d1 <= tally_controls;
        group_controls_d2 <= group_controls_d1;
        group_controls <= group_controls_d2;
        group_error_pipe <= {group_error_pipe[0], tally_has_error};
    end

    assign group_error = group_error_pipe[1];

    // Step 4: move the control rows to the top of the group.
    wire [7:0]  top_places_value;
    wire        shuffle_out_valid;
    wire [63:0] shuffle_out_data;
    wire        shuffle_out_first;
    wire        shuffle_announce;

    transcode_enc__top_places u_top_places (
        .key(tally_controls),
        .value(top_places_value)
    );

    transcode_enc__row_shuffle u_shuffle (
        .clk(clk),
        .rst(rst),
        .in_valid(marked_valid),
        .in_ctrl(marked_ctrl),
        .in_first(marked_first),
        .in_last(marked_last),
        .rows(packer_0_row),
        .places(top_places_value),
        .out_valid(shuffle_out_valid),
        .out_data(shuffle_out_data),
        .out_first(shuffle_out_first),
        .announce(shuffle_announce)
    );

    // Step 5: as the group leaves, set its flag and mark its last control row.
    // The control rows from this word to the end of the group. It wraps below zero.
    reg  [3:0] controls_left;
    reg        has_control;  // The group that is leaving has a control row.
    reg        has_error;  // The group that is leaving has an error row.

    always @(posedge clk) begin
        if (shuffle_announce) begin
            controls_left <= group_controls;
            has_control <= |group_controls;
            has_error <= group_error;
        end else begin
            controls_left <= controls_left - 4'd1;
        end
        out_valid <= shuffle_out_valid;
        out_data <= shuffle_out_data;
        out_first <= shuffle_out_first;
        out_flag <= shuffle_out_valid && has_control;
        out_error <= shuffle_out_valid && has_error;
        out_data[3] <= shuffle_out_data[3] ^ (controls_left == 4'd1);
        if (rst) begin
            out_valid <= 1'b0;
            out_first <= 1'b0;
            out_flag <= 1'b0;
            out_error <= 1'b0;
        end
    end
endmodule

// The place of the present word in its frame. It counts valid words, from a reset or a restart.
module transcode_enc__frame_counter (
    input  wire       clk,
    input  wire       rst,
    input  wire       valid,
    input  wire       restart,  // The present word begins a frame, whatever the count.
    output wire       first,
    output wire       last,
    output reg  [2:0] index  // Not to be trusted in a clock with restart.
);
    localparam [2:0] LAST_BUT_ONE = 3'd6;

    reg  at_start;
    reg  at_end;

    assign first = at_start || restart;
    assign last = at_end && !restart;

    always @(posedge clk) begin
        if (valid) begin
            at_start <= last;
            if (restart) begin
                index <= 3'd1;
                at_end <= 1'b0;
            end else if (at_end) begin
                index <= 3'd0;
                at_end <= 1'b0;
            end else begin
                index <= index + 3'd1;
                at_end <= index == LAST_BUT_ONE;
            end
        end
        if (rst) begin
            index <= 3'd0;
            at_start <= 1'b1;
            at_end <= 1'b0;
        end
    end
endmodule

// The header of a control row in lane 0 that is not the group's last. The key is the word's number
// in its group.
module transcode_enc__row_header_lane_0 (
    input  wire [2:0] key,
    output wire [3:0] value
);
    reg [3:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            3'h1: entry = 4'h2;
            3'h2: entry = 4'h6;
            3'h3: entry = 4'h1;
            3'h4: entry = 4'h5;
            3'h5: entry = 4'h3;
            3'h6: entry = 4'h7;
            3'h7: entry = 4'h0;
            default: entry = 4'h4;
        endcase
    end

    assign value = entry;
endmodule

// Packs one block into a row. A control block's type is shortened to make room for the row's
// header. A block that the format cannot carry is replaced by the error block.
module transcode_enc__row_packer (
    input  wire        clk,
    input  wire [65:0] block,
    input  wire [3:0]  header,  // For a control row. It comes a clock before the row leaves.
    output wire        is_control,  // The block at the input is not a data block.
    output wire        is_replaced,  // The next row is the error block's.
    output reg  [63:0] row
);
    localparam [1:0] SYNC_DATA = 2'h2;
    // The error block as a row, without its header.
    localparam [63:0] ERROR_ROW = 64'h3c78f1e3c78f1e80;

    // Step 1: read the sync header.
    reg  [1:0] recoded_is_control_pipe;
    wire       recoded_is_control;
    reg  [1:0] recoded_has_bad_sync_pipe;
    wire       recoded_has_bad_sync;  // The sync header was 00 or 11.

    assign is_control = block[1:0] != SYNC_DATA;

    always @(posedge clk) begin
        recoded_has_bad_sync_pipe <= {recoded_has_bad_sync_pipe[0], !(^block[1:0])};
        recoded_is_control_pipe <= {recoded_is_control_pipe[0], is_control};
    end

    assign recoded_has_bad_sync = recoded_has_bad_sync_pipe[1];
    assign recoded_is_control = recoded_is_control_pipe[1];

    // Step 2: recode the payload. The high nibble of a block's type names its layout.
    wire [63:0] payload;
    wire [4:0]  recoder_key;
    wire [63:0] recoder_target;
    wire        recoder_invalid;

    assign payload = block[65:2];

    transcode_enc__row_recoder u_recoder (
        .clk(clk),
        .key(recoder_key),
        .source(payload),
        .replace(1'b0),
        .target(recoder_target),
        .invalid(recoder_invalid)
    );

    assign recoder_key = {is_control, payload[7:4]};

    // Step 3: replace a bad block, and give a control row its header.
    assign is_replaced = recoder_invalid || recoded_has_bad_sync;

    always @(posedge clk) begin
        if (is_replaced) row <= ERROR_ROW;
        else row <= recoder_target;
        if (recoded_is_control) row[3:0] <= header;
    end
endmodule

// Turns a block's payload into a row that still lacks its header, in two clocks. The key is the
// type's high nibble, which is unique, below a bit that is 1 for control. Fields are listed from
// the first bit after the type. Dk is the data byte of lane k, Ck its control code, Ok its
// ordered-set code, and Zn stands for n zero bits. A row has short codes: 4 bits for Ck, and 2 for
// Ok.
module transcode_enc__row_recoder (
    input  wire        clk,
    input  wire [4:0]  key,  // Names the layout.
    input  wire [63:0] source,
    // Sends a fixed word in place of the one that came in the clock before.
    input  wire        replace,
    output reg  [63:0] target,
    // The layout is reserved, or one of its fields holds an invalid code.
    output reg         invalid
);
    localparam [4:0] KEY_CONTROL = 5'h11;
    localparam [4:0] KEY_OS_4 = 5'h12;
    localparam [4:0] KEY_START_4 = 5'h13;
    localparam [4:0] KEY_OS_START = 5'h16;
    localparam [4:0] KEY_OS_0_4 = 5'h15;
    localparam [4:0] KEY_START_0 = 5'h17;
    localparam [4:0] KEY_OS_0 = 5'h14;
    localparam [4:0] KEY_TERM_0 = 5'h18;
    localparam [4:0] KEY_TERM_1 = 5'h19;
    localparam [4:0] KEY_TERM_2 = 5'h1a;
    localparam [4:0] KEY_TERM_3 = 5'h1b;
    localparam [4:0] KEY_TERM_4 = 5'h1c;
    localparam [4:0] KEY_TERM_5 = 5'h1d;
    localparam [4:0] KEY_TERM_6 = 5'h1e;
    localparam [4:0] KEY_TERM_7 = 5'h1f;
    localparam [4:0] KEY_UNKNOWN = 5'h10;
    localparam [3:0] ROW_TYPE_CONTROL = 4'h8;
    localparam [3:0] ROW_TYPE_OS_4 = 4'h4;
    localparam [3:0] ROW_TYPE_START_4 = 4'hc;
    localparam [3:0] ROW_TYPE_OS_START = 4'h2;
    localparam [3:0] ROW_TYPE_OS_0_4 = 4'ha;
    localparam [3:0] ROW_TYPE_START_0 = 4'h6;
    localparam [3:0] ROW_TYPE_OS_0 = 4'he;
    localparam [3:0] ROW_TYPE_TERM_0 = 4'h1;
    localparam [3:0] ROW_TYPE_TERM_1 = 4'h9;
    localparam [3:0] ROW_TYPE_TERM_2 = 4'h5;
    localparam [3:0] ROW_TYPE_TERM_3 = 4'hd;
    localparam [3:0] ROW_TYPE_TERM_4 = 4'h3;
    localparam [3:0] ROW_TYPE_TERM_5 = 4'hb;
    localparam [3:0] ROW_TYPE_TERM_6 = 4'h7;
    localparam [3:0] ROW_TYPE_TERM_7 = 4'hf;
    localparam [63:0] BLANK = 64'h0000000000000000;

    // Step 1: tell the layout from the key.
    wire is_control;  // Block: C0 C1 C2 C3 C4 C5 C6 C7.
    wire is_os_4;  // Block: C0 C1 C2 C3 O4 D5 D6 D7.
    wire is_start_4;  // Block: C0 C1 C2 C3 Z4 D5 D6 D7.
    wire is_os_start;  // Block: D1 D2 D3 O0 Z4 D5 D6 D7.
    wire is_os_0_4;  // Block: D1 D2 D3 O0 O4 D5 D6 D7.
    wire is_start_0;  // Block: D1 D2 D3 D4 D5 D6 D7.
    wire is_os_0;  // Block: D1 D2 D3 O0 C4 C5 C6 C7.
    wire is_term_0;  // Block: Z7 C1 C2 C3 C4 C5 C6 C7.
    wire is_term_1;  // Block: D0 Z6 C2 C3 C4 C5 C6 C7.
    wire is_term_2;  // Block: D0 D1 Z5 C3 C4 C5 C6 C7.
    wire is_term_3;  // Block: D0 D1 D2 Z4 C4 C5 C6 C7.
    wire is_term_4;  // Block: D0 D1 D2 D3 Z3 C5 C6 C7.
    wire is_term_5;  // Block: D0 D1 D2 D3 D4 Z2 C6 C7.
    wire is_term_6;  // Block: D0 D1 D2 D3 D4 D5 Z1 C7.
    wire is_term_7;  // Block: D0 D1 D2 D3 D4 D5 D6.
    wire is_unknown;  // No type has this nibble.
    wire is_data;  // Eight data bytes.

    assign is_control = key == KEY_CONTROL;
    assign is_os_4 = key == KEY_OS_4;
    assign is_start_4 = key == KEY_START_4;
    assign is_os_start = key == KEY_OS_START;
    assign is_os_0_4 = key == KEY_OS_0_4;
    assign is_start_0 = key == KEY_START_0;
    assign is_os_0 = key == KEY_OS_0;
    assign is_term_0 = key == KEY_TERM_0;
    assign is_term_1 = key == KEY_TERM_1;
    assign is_term_2 = key == KEY_TERM_2;
    assign is_term_3 = key == KEY_TERM_3;
    assign is_term_4 = key == KEY_TERM_4;
    assign is_term_5 = key == KEY_TERM_5;
    assign is_term_6 = key == KEY_TERM_6;
    assign is_term_7 = key == KEY_TERM_7;
    assign is_unknown = key == KEY_UNKNOWN;
    assign is_data = !key[4];

    // Step 2: register an enable for each field that only some layouts have.
    wire next_checks_type;
    reg  checks_type;
    reg  was_data;

    assign next_checks_type = is_control
        | is_os_4
        | is_start_4
        | is_os_start
        | is_os_0_4
        | is_start_0
        | is_os_0
        | is_term_0
        | is_term_1
        | is_term_2
        | is_term_3
        | is_term_4
        | is_term_5
        | is_term_6
        | is_term_7
        | is_unknown;

    always @(posedge clk) begin
        checks_type <= next_checks_type;
        was_data <= is_data;
    end

    // Step 3: in the same clock, register the fields of all layouts, in their new form.
    wire [3:0]  next_row_type;
    reg  [7:0]  byte_0;
    reg  [3:0]  row_type;
    reg  [55:0] fields;
    reg         type_is_invalid;
    wire        type_is_invalid_value;

    assign next_row_type = (ROW_TYPE_CONTROL & {4{is_control}})
        | (ROW_TYPE_OS_4 & {4{is_os_4}})
        | (ROW_TYPE_START_4 & {4{is_start_4}})
        | (ROW_TYPE_OS_START & {4{is_os_start}})
        | (ROW_TYPE_OS_0_4 & {4{is_os_0_4}})
        | (ROW_TYPE_START_0 & {4{is_start_0}})
        | (ROW_TYPE_OS_0 & {4{is_os_0}})
        | (ROW_TYPE_TERM_0 & {4{is_term_0}})
        | (ROW_TYPE_TERM_1 & {4{is_term_1}})
        | (ROW_TYPE_TERM_2 & {4{is_term_2}})
        | (ROW_TYPE_TERM_3 & {4{is_term_3}})
        | (ROW_TYPE_TERM_4 & {4{is_term_4}})
        | (ROW_TYPE_TERM_5 & {4{is_term_5}})
        | (ROW_TYPE_TERM_6 & {4{is_term_6}})
        | (ROW_TYPE_TERM_7 & {4{is_term_7}});

    transcode_enc__block_type_check u_type_is_invalid (
        .key(source[7:0]),
        .value(type_is_invalid_value)
    );

    always @(posedge clk) begin
        row_type <= next_row_type;
        byte_0 <= source[7:0];
        fields <= source[63:8];
        type_is_invalid <= type_is_invalid_value;
    end

    // Step 4: in the next clock, move the enabled fields into place.
    wire [7:0]  row_byte_0;
    wire [55:0] row_fields;
    wire        is_invalid;

    assign row_byte_0 = {(byte_0[7:4] & {4{was_data}}) | row_type, byte_0[3:0] & {4{was_data}}};
    assign row_fields = fields;
    assign is_invalid = type_is_invalid & checks_type;

    always @(posedge clk) begin
        if (replace) begin
            target <= BLANK;
        end else begin
            target <= {row_fields, row_byte_0};
        end
        invalid <= is_invalid;
    end
endmodule

// Gives 1 for a value that is no block type.
module transcode_enc__block_type_check (
    input  wire [7:0] key,
    output wire       value
);
    localparam [7:0] TYPE_CONTROL = 8'h1e;
    localparam [7:0] TYPE_OS_4 = 8'h2d;
    localparam [7:0] TYPE_START_4 = 8'h33;
    localparam [7:0] TYPE_OS_START = 8'h66;
    localparam [7:0] TYPE_OS_0_4 = 8'h55;
    localparam [7:0] TYPE_START_0 = 8'h78;
    localparam [7:0] TYPE_OS_0 = 8'h4b;
    localparam [7:0] TYPE_TERM_0 = 8'h87;
    localparam [7:0] TYPE_TERM_1 = 8'h99;
    localparam [7:0] TYPE_TERM_2 = 8'haa;
    localparam [7:0] TYPE_TERM_3 = 8'hb4;
    localparam [7:0] TYPE_TERM_4 = 8'hcc;
    localparam [7:0] TYPE_TERM_5 = 8'hd2;
    localparam [7:0] TYPE_TERM_6 = 8'he1;
    localparam [7:0] TYPE_TERM_7 = 8'hff;
    reg [0:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            TYPE_CONTROL: entry = 1'b0;  // CCCCCCCC as C0 C1 C2 C3 C4 C5 C6 C7
            TYPE_OS_4: entry = 1'b0;  // CCCCODDD as C0 C1 C2 C3 O4 D5 D6 D7
            TYPE_START_4: entry = 1'b0;  // CCCCSDDD as C0 C1 C2 C3 Z4 D5 D6 D7
            TYPE_OS_START: entry = 1'b0;  // ODDDSDDD as D1 D2 D3 O0 Z4 D5 D6 D7
            TYPE_OS_0_4: entry = 1'b0;  // ODDDODDD as D1 D2 D3 O0 O4 D5 D6 D7
            TYPE_START_0: entry = 1'b0;  // SDDDDDDD as D1 D2 D3 D4 D5 D6 D7
            TYPE_OS_0: entry = 1'b0;  // ODDDCCCC as D1 D2 D3 O0 C4 C5 C6 C7
            TYPE_TERM_0: entry = 1'b0;  // TCCCCCCC as Z7 C1 C2 C3 C4 C5 C6 C7
            TYPE_TERM_1: entry = 1'b0;  // DTCCCCCC as D0 Z6 C2 C3 C4 C5 C6 C7
            TYPE_TERM_2: entry = 1'b0;  // DDTCCCCC as D0 D1 Z5 C3 C4 C5 C6 C7
            TYPE_TERM_3: entry = 1'b0;  // DDDTCCCC as D0 D1 D2 Z4 C4 C5 C6 C7
            TYPE_TERM_4: entry = 1'b0;  // DDDDTCCC as D0 D1 D2 D3 Z3 C5 C6 C7
            TYPE_TERM_5: entry = 1'b0;  // DDDDDTCC as D0 D1 D2 D3 D4 Z2 C6 C7
            TYPE_TERM_6: entry = 1'b0;  // DDDDDDTC as D0 D1 D2 D3 D4 D5 Z1 C7
            TYPE_TERM_7: entry = 1'b0;  // DDDDDDDT as D0 D1 D2 D3 D4 D5 D6
            default: entry = 1'b1;
        endcase
    end

    assign value = entry;
endmodule

// Counts a group's control blocks, and notes whether any of its blocks was replaced.
module transcode_enc__group_tally (
    input  wire       clk,
    input  wire       rst,
    input  wire       in_valid,
    input  wire       in_ctrl,
    input  wire       in_first,
    // A bit for each lane. It comes later than the word's marks, with recoded_valid.
    input  wire       replaced,
    output reg  [3:0] controls,  // The control blocks of the group so far.
    output reg        has_error  // A block of the group so far was replaced.
);
    reg        counted_valid;
    reg        counted_first;
    reg  [1:0] recoded_valid_pipe;
    wire       recoded_valid;
    reg  [1:0] recoded_first_pipe;
    wire       recoded_first;
    wire       count_counts;
    wire       count_total;

    // Add up the control blocks of each word.
    transcode_enc__prefix_count u_count (
        .clk(clk),
        .flags(in_ctrl),
        .counts(count_counts),
        .total(count_total)
    );

    always @(posedge clk) begin
        counted_valid <= in_valid;
        counted_first <= in_first;
        if (counted_first) controls <= {3'd0, count_total};
        else if (counted_valid) controls <= controls + {3'd0, count_total};
        if (rst) begin
            counted_valid <= 1'b0;
            counted_first <= 1'b0;
        end
    end

    // Remember a replaced block until the next group starts.
    always @(posedge clk) begin
        recoded_valid_pipe <= {recoded_valid_pipe[0], in_valid};
        recoded_first_pipe <= {recoded_first_pipe[0], in_first};
        if (recoded_valid) has_error <= replaced || (has_error && !recoded_first);
        if (rst) begin
            recoded_valid_pipe <= 2'd0;
            recoded_first_pipe <= 2'd0;
        end
    end

    assign recoded_valid = recoded_valid_pipe[1];
    assign recoded_first = recoded_first_pipe[1];

    wire unused = &{1'b0, count_counts};
endmodule

// For each lane, how many flags are set up to and including its own.
module transcode_enc__prefix_count (
    input  wire clk,
    input  wire flags,
    output wire counts,
    output wire total  // The count of the last lane.
);
    reg  partial_0;  // Counts within runs of 4 lanes, then 8, 16 and 32.
    wire quad_count_0_value;

    // Count in runs of four lanes. Each later clock doubles the length of the runs.
    transcode_enc__ones_in_1 u_quad_count_0 (
        .key(flags),
        .value(quad_count_0_value)
    );

    always @(posedge clk) partial_0 <= quad_count_0_value;

    assign counts = partial_0;
    assign total = partial_0;
endmodule

// How many bits of the key are 1.
module transcode_enc__ones_in_1 (
    input  wire key,
    output wire value
);
    reg [0:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            1'b1: entry = 1'b1;
            default: entry = 1'b0;
        endcase
    end

    assign value = entry;
endmodule

// The places that a count of control rows takes at the top of a group: that many ones.
module transcode_enc__top_places (
    input  wire [3:0] key,
    output wire [7:0] value
);
    reg [7:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            4'h0: entry = 8'h00;
            4'h1: entry = 8'h01;
            4'h2: entry = 8'h03;
            4'h3: entry = 8'h07;
            4'h4: entry = 8'h0f;
            4'h5: entry = 8'h1f;
            4'h6: entry = 8'h3f;
            4'h7: entry = 8'h7f;
            default: entry = 8'hff;
        endcase
    end

    assign value = entry;
endmodule

// Moves the nth control row of a group to the nth place that is set in places, and the nth data row
// to the nth place that is clear. The group leaves in consecutive clocks.
module transcode_enc__row_shuffle (
    input  wire        clk,
    input  wire        rst,
    // A word's marks, which come ahead of its rows. Its ctrl has a 1 for each control row.
    input  wire        in_valid,
    input  wire        in_ctrl,
    input  wire        in_first,
    input  wire        in_last,
    input  wire [63:0] rows,
    // Read once for a group, a fixed time after the marks of its last word.
    input  wire [7:0]  places,
    output wire        out_valid,
    output wire [63:0] out_data,
    output wire        out_first,
    output wire        announce  // A group starts to leave in the next clock.
);
    reg  [4:0] announce_pipe;
    wire       leaving_last;

    // Reorder the rows.
    transcode_enc__banked_shuffle u_banked (
        .clk(clk),
        .rst(rst),
        .in_valid(in_valid),
        .in_ctrl(in_ctrl),
        .in_first(in_first),
        .in_last(in_last),
        .rows(rows),
        .places(places),
        .moved(out_data)
    );

    // A group leaves a fixed time after its last word came.
    always @(posedge clk) begin
        announce_pipe <= {announce_pipe[3:0], in_valid && in_last};
        if (rst) announce_pipe <= 5'd0;
    end

    assign announce = announce_pipe[4];

    transcode_enc__burst u_leaving (
        .clk(clk),
        .rst(rst),
        .start(announce),
        .valid(out_valid),
        .first(out_first),
        .last(leaving_last)
    );

    wire unused = &{1'b0, leaving_last};
endmodule

// Reorders a group that takes several clocks, through one small memory for each lane. One group is
// written while the one before is read. Writing and reading follow the same rule, so the nth
// control row written is the nth control row read.
module transcode_enc__banked_shuffle (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire        in_ctrl,
    input  wire        in_first,
    input  wire        in_last,
    input  wire [63:0] rows,
    input  wire [7:0]  places,  // A 1 for each place of the group that is to get a control row.
    output wire [63:0] moved
);
    // Step 1: give each row of a word its own bank, and an address there.
    reg  [1:0] waiting_valid_pipe;
    wire       waiting_valid;
    reg  [1:0] waiting_ctrl_pipe;
    wire       waiting_ctrl;
    reg  [1:0] waiting_first_pipe;
    wire       waiting_first;
    reg  [1:0] waiting_last_pipe;
    wire       waiting_last;
    wire [3:0] write_addresses;
    wire       writer_bank_of_lane;
    wire       writer_lane_of_bank;

    always @(posedge clk) begin
        waiting_valid_pipe <= {waiting_valid_pipe[0], in_valid};
        waiting_ctrl_pipe <= {waiting_ctrl_pipe[0], in_ctrl};
        waiting_first_pipe <= {waiting_first_pipe[0], in_first};
        waiting_last_pipe <= {waiting_last_pipe[0], in_valid && in_last};
        if (rst) begin
            waiting_valid_pipe <= 2'd0;
            waiting_first_pipe <= 2'd0;
            waiting_last_pipe <= 2'd0;
        end
    end

    assign waiting_valid = waiting_valid_pipe[1];
    assign waiting_ctrl = waiting_ctrl_pipe[1];
    assign waiting_first = waiting_first_pipe[1];
    assign waiting_last = waiting_last_pipe[1];

    transcode_enc__bank_addresser u_writer (
        .clk(clk),
        .rst(rst),
        .in_valid(waiting_valid),
        .in_ctrl(waiting_ctrl),
        .in_first(waiting_first),
        .in_last(waiting_last),
        .bank_of_lane(writer_bank_of_lane),
        .lane_of_bank(writer_lane_of_bank),
        .addresses(write_addresses)
    );

    // Step 2: move the rows to their banks.
    wire [63:0] waiting_rows;
    reg  [63:0] write_rows;
    reg  [3:0]  write_pipe;
    wire        write;
    wire [63:0] write_crossbar_moved;

    assign waiting_rows = rows;

    transcode_enc__row_crossbar u_write_crossbar (
        .rows(waiting_rows),
        .select(writer_lane_of_bank),
        .moved(write_crossbar_moved)
    );

    always @(posedge clk) begin
        write_rows <= write_crossbar_moved;
        write_pipe <= {write_pipe[2:0], in_valid};
        if (rst) write_pipe <= 4'd0;
    end

    assign write = write_pipe[3];

    // Step 3: when a group is complete, address its words in consecutive clocks.
    reg  [1:0] complete_pipe;
    // A whole group will have been written by the time that its first read is addressed.
    wire       complete;
    wire [7:0] waiting_places;
    // The places from the word that is being read to the end of its group.
    reg  [7:0] unread_places;
    wire       reading_valid;
    wire       reading_first;
    wire       reading_last;
    wire       reader_bank_of_lane;
    wire       reader_lane_of_bank;
    wire [3:0] reader_addresses;

    always @(posedge clk) begin
        complete_pipe <= {complete_pipe[0], in_valid && in_last};
        if (rst) complete_pipe <= 2'd0;
    end

    assign complete = complete_pipe[1];
    assign waiting_places = places;

    always @(posedge clk) begin
        if (complete) unread_places <= waiting_places;
        else unread_places <= {1'd0, unread_places[7:1]};
    end

    transcode_enc__burst u_reading (
        .clk(clk),
        .rst(rst),
        .start(complete),
        .valid(reading_valid),
        .first(reading_first),
        .last(reading_last)
    );

    transcode_enc__bank_addresser u_reader (
        .clk(clk),
        .rst(rst),
        .in_valid(reading_valid),
        .in_ctrl(unread_places[0]),
        .in_first(reading_first),
        .in_last(reading_last),
        .bank_of_lane(reader_bank_of_lane),
        .lane_of_bank(reader_lane_of_bank),
        .addresses(reader_addresses)
    );

    // Step 4: write and read the banks.
    wire [63:0] bank_0_read_data;

    transcode_enc__lut_ram u_bank_0 (
        .clk(clk),
        .write(write),
        .write_address(write_addresses),
        .write_data(write_rows),
        .read_address(reader_addresses),
        .read_data(bank_0_read_data)
    );

    // Step 5: move the rows from their banks to their lanes.
    reg  [1:0] read_select_pipe;
    wire       read_select;

    always @(posedge clk) read_select_pipe <= {read_select_pipe[0], reader_bank_of_lane};

    assign read_select = read_select_pipe[1];

    transcode_enc__row_crossbar u_read_crossbar (
        .rows(bank_0_read_data),
        .select(read_select),
        .moved(moved)
    );

    wire unused = &{1'b0, writer_bank_of_lane, reader_lane_of_bank};
endmodule

// Gives the bank of each row of a word and, a clock later, its address in that bank. Groups take
// the two pages of the banks in turn.
module transcode_enc__bank_addresser (
    input  wire       clk,
    input  wire       rst,
    input  wire       in_valid,  // in_last must not come without in_valid.
    input  wire       in_ctrl,
    input  wire       in_first,
    input  wire       in_last,
    output wire       bank_of_lane,
    output wire       lane_of_bank,
    output reg  [3:0] addresses  // An address for each bank, whose top bit is the page.
);
    // Step 1: choose the banks.
    reg  placed_valid;
    reg  placed_last;
    wire starting;  // A group's first word is placed in the next clock.
    wire placement_bank_has_control;

    transcode_enc__bank_placement u_placement (
        .clk(clk),
        .in_valid(in_valid),
        .in_ctrl(in_ctrl),
        .in_first(in_first),
        .bank_of_lane(bank_of_lane),
        .lane_of_bank(lane_of_bank),
        .bank_has_control(placement_bank_has_control)
    );

    always @(posedge clk) begin
        placed_valid <= in_valid;
        placed_last <= in_last;
        if (rst) begin
            placed_valid <= 1'b0;
            placed_last <= 1'b0;
        end
    end

    assign starting = in_valid && in_first;

    // Step 2: control rows fill a page from the bottom, and data rows from the top.
    reg  [2:0] control_rows;  // How many control rows of the group each bank holds.
    reg  [2:0] data_rows;  // How many data rows of the group each bank holds.
    reg        page;

    always @(posedge clk) begin
        addresses[3] <= page;
        if (placement_bank_has_control) begin
            addresses[2:0] <= control_rows;
            if (placed_valid) control_rows <= control_rows + 3'd1;
        end else begin
            addresses[2:0] <= ~data_rows;
            if (placed_valid) data_rows <= data_rows + 3'd1;
        end
        if (starting) begin
            control_rows <= 3'd0;
            data_rows <= 3'd0;
        end
        page <= !rst && (page ^ placed_last);
    end
endmodule

// Chooses a bank for each row of a word. A group's control rows fill the banks upwards from the
// first, and its data rows downwards from the last. The two fronts are always a whole number of
// words apart, so the rows of any word fall in different banks, and nothing depends on how many
// control rows are still to come.
module transcode_enc__bank_placement (
    input  wire clk,
    input  wire in_valid,
    input  wire in_ctrl,
    input  wire in_first,
    output wire bank_of_lane,
    output wire lane_of_bank,
    output wire bank_has_control  // A 1 for each bank whose row is a control row.
);
    transcode_enc__placement_by_table u_by_table (
        .clk(clk),
        .in_valid(in_valid),
        .in_ctrl(in_ctrl),
        .in_first(in_first),
        .bank_of_lane(bank_of_lane),
        .lane_of_bank(lane_of_bank),
        .bank_has_control(bank_has_control)
    );
endmodule

// The banks of a few lanes, looked up in one clock.
module transcode_enc__placement_by_table (
    input  wire clk,
    input  wire in_valid,
    input  wire in_ctrl,
    input  wire in_first,
    output reg  bank_of_lane,
    output reg  lane_of_bank,
    output reg  bank_has_control
);
    reg        front;  // The bank that the next control row takes.
    wire [1:0] table_key;
    wire [3:0] table_value;

    transcode_enc__placement_table u_table (
        .key(table_key),
        .value(table_value)
    );

    assign table_key = {in_first ? 1'b0 : front, in_ctrl};

    always @(posedge clk) begin
        bank_of_lane <= table_value[0];
        lane_of_bank <= table_value[1];
        bank_has_control <= table_value[2];
        if (in_valid) front <= table_value[3];
    end
endmodule

// The key is {front, control rows}. The value is {next front, banks that get a control row, lane of
// each bank, bank of each lane}.
module transcode_enc__placement_table (
    input  wire [1:0] key,
    output wire [3:0] value
);
    reg [3:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            2'h1: entry = 4'h4;
            2'h3: entry = 4'h4;
            default: entry = 4'h0;
        endcase
    end

    assign value = entry;
endmodule

// Each output lane takes the row of the input lane that its part of select names.
module transcode_enc__row_crossbar (
    input  wire [63:0] rows,
    input  wire        select,
    output wire [63:0] moved
);
    transcode_enc__pipelined_mux u_lane_0 (
        .choices(rows),
        .select(select),
        .chosen(moved)
    );
endmodule

// One of several words, with a register after every few levels of choice. select goes in with the
// choices.
module transcode_enc__pipelined_mux (
    input  wire [63:0] choices,
    input  wire        select,
    output wire [63:0] chosen
);
    assign chosen = choices;

    wire unused = &{1'b0, select};
endmodule

// Marks a frame's words in consecutive clocks, from the clock after start. The next start may come
// with last, but not before.
module transcode_enc__burst (
    input  wire clk,
    input  wire rst,
    input  wire start,
    output reg  valid,
    output reg  first,
    output wire last
);
    wire       counter_first;
    wire       counter_last;
    wire [2:0] counter_index;

    transcode_enc__frame_counter u_counter (
        .clk(clk),
        .rst(rst),
        .valid(valid),
        .restart(1'b0),
        .first(counter_first),
        .last(counter_last),
        .index(counter_index)
    );

    assign last = valid && counter_last;

    always @(posedge clk) begin
        first <= !rst && start;
        valid <= !rst && (start || (valid && !counter_last));
    end

    wire unused = &{1'b0, counter_first, counter_index};
endmodule

// A memory with one write port and one registered read port.
module transcode_enc__lut_ram (
    input  wire        clk,
    input  wire        write,
    input  wire [3:0]  write_address,
    input  wire [63:0] write_data,
    input  wire [3:0]  read_address,
    output wire [63:0] read_data
);
    (* ram_style = "distributed" *) reg [63:0] stored_words [0:15];
    reg [63:0] word_read;

    always @(posedge clk) if (write) stored_words[write_address] <= write_data;

    always @(posedge clk) word_read <= stored_words[read_address];

    assign read_data = word_read;
endmodule

`default_nettype wire
/* verilator lint_restore */

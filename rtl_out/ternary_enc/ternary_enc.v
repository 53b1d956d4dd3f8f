// ternary_enc: 4B3T encoder
//
// Made by linesmith 0.1.0 with
//     linesmith gen 4b3t-enc --table classic --words 1 --name ternary_enc
//
// Parameters
//     table                classic
//     words                1
//
// Ports
//     clk            in      1  everything happens on its rising edge
//     rst            in      1  synchronous, active high; one clock is enough, and is needed at the start
//     in_valid       in      1  the inputs hold a word; any gaps are allowed
//     in_data        in      4  1 nibble(s)
//     out_valid      out     1  the outputs hold a word
//     out_data       out     6  3 symbols: 2'b01 is +, 2'b10 is -, 2'b00 is 0
//
// Bit order: bit 0 of a port is the earliest on the line.
// Latency: 3 clocks, from the last symbol or bit of a word in to that word out.

// Nothing here has a delay, so any timescale will do, or none.
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Sends each nibble as three ternary symbols. The running sum of the symbols before it chooses the
// column of the code table, which keeps that sum bounded.
module ternary_enc (
    input  wire       clk,
    input  wire       rst,
    input  wire       in_valid,
    input  wire [3:0] in_data,
    output reg        out_valid,
    output reg  [5:0] out_data
);
    // Step 1: find the running sum before each nibble.
    reg  [1:0] tracked_valid_pipe;
    wire       tracked_valid;
    reg  [3:0] tracked_data_d1;
    reg  [3:0] tracked_data;  // The nibbles, beside their sums.
    wire [2:0] tracker_states;

    ternary_enc__sum_tracker u_tracker (
        .clk(clk),
        .rst(rst),
        .in_valid(in_valid),
        .in_data(in_data),
        .states(tracker_states)
    );

    always @(posedge clk) begin
        tracked_valid_pipe <= {tracked_valid_pipe[0], in_valid};
        tracked_data_d1 <= in_data;
        tracked_data <= tracked_data_d1;
        if (rst) tracked_valid_pipe <= 2'd0;
    end

    assign tracked_valid = tracked_valid_pipe[1];

    // Step 2: look up each nibble in the column for its sum.
    wire [4:0] word_table_0_key;
    wire [5:0] word_table_0_value;

    ternary_enc__triplet_of_nibble u_word_table_0 (
        .key(word_table_0_key),
        .value(word_table_0_value)
    );

    assign word_table_0_key = {tracker_states[2], tracked_data};

    always @(posedge clk) begin
        out_data <= word_table_0_value;
        out_valid <= tracked_valid;
        if (rst) out_valid <= 1'b0;
    end

    wire unused = &{1'b0, tracker_states[1:0]};
endmodule

// The running sum before each word of a clock. What the words do to any sum is worked out ahead, so
// the only feedback is one map applied in each clock.
module ternary_enc__sum_tracker (
    input  wire       clk,
    input  wire       rst,
    input  wire       in_valid,
    // The data is the class of each word. For a sender, that is its nibble.
    input  wire [3:0] in_data,
    output reg  [2:0] states  // The coded sum before each word.
);
    localparam [2:0] SUM_ZERO = 3'h0;

    // Step 1: find what the first 1, 2, 3, ... words do to any sum.
    reg        mapped;
    wire [8:0] tree_maps;

    ternary_enc__sum_map_tree u_tree (
        .clk(clk),
        .classes(in_data),
        .skip_first(1'b0),
        .maps(tree_maps)
    );

    always @(posedge clk) begin
        mapped <= in_valid;
        if (rst) mapped <= 1'b0;
    end

    // Step 2: apply each of those maps to the sum so far.
    reg  [2:0] state;  // The coded sum before the clock's first word.
    wire [2:0] after_word_0_after;

    ternary_enc__apply_sum_map u_after_word_0 (
        .map(tree_maps),
        .state(state),
        .after(after_word_0_after)
    );

    always @(posedge clk) begin
        states <= state;
        if (rst) state <= SUM_ZERO;
        else if (mapped) state <= after_word_0_after;
    end
endmodule

// What the first 1, 2, 3, ... words of a clock do to the running sum. Each answer is a map, which
// lists the coded sum after those words for each sum before them.
module ternary_enc__sum_map_tree (
    input  wire       clk,
    input  wire [3:0] classes,
    input  wire       skip_first,  // Word 0 does nothing to the sum.
    output wire [8:0] maps  // Lane i is what words 0 to i do together.
);
    localparam [8:0] NO_CHANGE = 9'h088;  // The map that leaves every sum as it is.

    reg  [8:0] runs_0;  // The maps of single words, then of runs of up to 2, 4, 8 and 16.
    wire [8:0] map_table_0_value;

    // Look up each word's map. Each later clock doubles the length of the runs.
    ternary_enc__sum_map_of_class u_map_table_0 (
        .key(classes),
        .value(map_table_0_value)
    );

    always @(posedge clk) begin
        runs_0 <= map_table_0_value;
        if (skip_first) runs_0 <= NO_CHANGE;
    end

    assign maps = runs_0;
endmodule

// The coded sum after a word of this class, for each sum from 0 up. Negative sums mirror those.
module ternary_enc__sum_map_of_class (
    input  wire [3:0] key,
    output wire [8:0] value
);
    reg [8:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            4'h1: entry = 9'h088;
            4'h2: entry = 9'h088;
            4'h3: entry = 9'h088;
            4'h4: entry = 9'h088;
            4'h5: entry = 9'h088;
            4'h9: entry = 9'h088;
            4'ha: entry = 9'h025;
            4'hc: entry = 9'h025;
            4'he: entry = 9'h12e;
            4'hf: entry = 9'h025;
            default: entry = 9'h044;
        endcase
    end

    assign value = entry;
endmodule

// The coded sum that a map gives for the one before it, with no register.
module ternary_enc__apply_sum_map (
    input  wire [8:0] map,
    input  wire [2:0] state,
    output wire [2:0] after
);
    wire [2:0] entry_chosen;

    ternary_enc__mux u_entry (
        .choices(map),
        .select(state[1:0]),
        .chosen(entry_chosen)
    );

    // The top bit is a sign. A negative sum moves as the mirror of a positive one.
    assign after = {entry_chosen[2] ^ state[2], entry_chosen[1:0]};
endmodule

// A tree of two-way choices, which keeps one word of each group that select can tell apart. An
// index past the last word gives one of the others.
module ternary_enc__mux (
    input  wire [8:0] choices,
    input  wire [1:0] select,
    output wire [2:0] chosen
);
    wire [8:0] level_0;
    wire [5:0] level_1;
    wire [2:0] level_2;

    assign level_0 = choices;
    assign level_1 = {level_0[8:6], select[0] ? level_0[5:3] : level_0[2:0]};
    assign level_2 = select[1] ? level_1[5:3] : level_1[2:0];
    assign chosen = level_2;
endmodule

// The 4B3T code table. The key is {1 for a negative sum, nibble}. In the value, 01 is +, 10 is -
// and 00 is 0.
module ternary_enc__triplet_of_nibble (
    input  wire [4:0] key,
    output wire [5:0] value
);
    reg [5:0] entry;

    always @* begin
        (* rom_style = "logic" *) case (key)
            5'h00: entry = 6'h26;
            5'h02: entry = 6'h18;
            5'h03: entry = 6'h09;
            5'h04: entry = 6'h12;
            5'h05: entry = 6'h24;
            5'h06: entry = 6'h1a;
            5'h07: entry = 6'h29;
            5'h08: entry = 6'h02;
            5'h09: entry = 6'h06;
            5'h0a: entry = 6'h0a;
            5'h0b: entry = 6'h08;
            5'h0c: entry = 6'h22;
            5'h0d: entry = 6'h20;
            5'h0e: entry = 6'h2a;
            5'h0f: entry = 6'h28;
            5'h10: entry = 6'h16;
            5'h12: entry = 6'h18;
            5'h13: entry = 6'h09;
            5'h14: entry = 6'h12;
            5'h15: entry = 6'h24;
            5'h16: entry = 6'h19;
            5'h17: entry = 6'h25;
            5'h18: entry = 6'h10;
            5'h19: entry = 6'h06;
            5'h1a: entry = 6'h11;
            5'h1b: entry = 6'h01;
            5'h1c: entry = 6'h14;
            5'h1d: entry = 6'h04;
            5'h1e: entry = 6'h15;
            5'h1f: entry = 6'h05;
            default: entry = 6'h21;
        endcase
    end

    assign value = entry;
endmodule

`default_nettype wire
/* verilator lint_restore */

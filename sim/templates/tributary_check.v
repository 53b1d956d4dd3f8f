// Self-checking test bench for @NAME@, with its line looped back. Each line of @NAME@_tb.hex is
// a tributary: its rate, in 2^32 parts of a bit a clock, and 32 bits that it sends over and over.
// Those bits must come out, before smoothing and after, and so must any X channels. Then the first
// tributary stops and the line goes dead, which the status ports must show.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL at the first failure and ends with an error status.

module @NAME@_tb;
    localparam TRIBUTARIES = @TRIBUTARIES@;
    localparam CLOCKS_A_WORD = @CLOCKS_A_WORD@;
    localparam MOST_CLOCKS = @MOST_CLOCKS@;
    localparam BITS = @BITS@;
    localparam CLOCKS_TO_CARRY = @CLOCKS_TO_CARRY@;
    localparam CLOCKS_TO_NOTICE = @CLOCKS_TO_NOTICE@;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

@FAILURE@
    reg [67:0] vectors [0:TRIBUTARIES-1];
    reg [8*1024-1:0] path;
    wire [TRIBUTARIES-1:0] is_done;
    reg is_dead = 1'b0;
    reg [31:0] violations_at_lock;
    integer clocks_locked;
    integer silence = 0;

    // Whether the window is 32 bits in a row of the repeated pattern.
    function is_part(input [31:0] window, input [63:0] twice);
        integer turn;
        begin
            is_part = 1'b0;
            for (turn = 0; turn < 32; turn = turn + 1) is_part = is_part || window === twice[turn +: 32];
        end
    endfunction

    genvar k;
    generate for (k = 0; k < TRIBUTARIES; k = k + 1) begin : tributary
        wire [63:0] twice = {2{vectors[k][31:0]}};
        reg [36:0] phase = 37'd0;
        reg [31:0] window = 32'd0;
        reg [31:0] smoothed_window = 32'd0;
        integer bits = 0;
        integer smoothed_bits = 0;

        always @AT@(negedge clk) if (k > 0 || !is_dead) begin
            phase = phase + {5'd0, vectors[k][63:32]};
            trib_in_clock[k] = phase[31];
            trib_in_data[k] = twice[{1'b0, phase[36:32]}];
        end

        always @AT@(negedge clk) if (out_tributary[k] && !is_dead) begin
            window = {out_data, window[31:1]};
            bits = bits + 1;
            if (bits >= 32) if (!is_part(window, twice)) fail("a bit of out_data is wrong");
        end

        always @AT@(posedge trib_out_clock[k]) if (trib_out_live[k] && !is_dead) begin
            smoothed_window = {trib_out_data[k], smoothed_window[31:1]};
            smoothed_bits = smoothed_bits + 1;
            if (smoothed_bits >= 32) if (!is_part(smoothed_window, twice)) fail("a bit of trib_out_data is wrong");
        end

        assign is_done[k] = bits >= BITS && smoothed_bits >= BITS;
    end endgenerate

    task run_clock;
        begin
            rst = clock_number < 2;
            in_valid = clock_number % CLOCKS_A_WORD == 0;
            line_in_valid = line_out_valid;
            line_in_data = is_dead ? 6'd0 : line_out_data;
            if (clock_number >= CLOCKS_A_WORD) begin
                if (in_ready !== (in_valid || clock_number % CLOCKS_A_WORD > 3)) fail("in_ready is wrong");
                if (line_out_valid && line_out_data === 6'd0) fail("line_out_data is not a 4B3T word");
                if (out_valid !== |out_tributary) fail("out_valid and out_tributary disagree");
                if (out_valid && locked !== 1'b1) fail("a bit comes out without lock");
                silence = line_out_valid === 1'b1 ? 0 : silence + 1;
                if (silence == 2 * CLOCKS_A_WORD) fail("the line has stopped");
            end
            #5 clk = 1'b1;
            #5 clk = 1'b0;
            clock_number = clock_number + 1;
        end
    endtask

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[TRIBUTARIES-1][67] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        in_data = 1;
        clock_number = 0;
        while (locked !== 1'b1) begin
            run_clock;
            if (clock_number == MOST_CLOCKS) fail("the receiver does not lock");
        end
        violations_at_lock = count_violations;
        for (clocks_locked = 0; &is_done !== 1'b1; clocks_locked = clocks_locked + 1) begin
            run_clock;
            if ({word_locked, locked} !== 2'b11) fail("word_locked or locked is low");
            if (clocks_locked == CLOCKS_TO_CARRY) fail("not every tributary comes through");
        end
        compare("signals", signals, @SIGNALS_SENT@);
        compare("alarm", alarm, 0);
        compare("count_violations", count_violations, violations_at_lock);

        is_dead = 1'b1;
        repeat (CLOCKS_TO_NOTICE) run_clock;
        compare("alarm", alarm, 1);
        compare("word_locked", word_locked, 0);
        compare("locked", locked, 0);
        compare("trib_out_live", trib_out_live, 0);
        if ((count_violations > violations_at_lock) !== 1'b1) fail("count_violations misses a dead line");
        $display("PASS: %0d bits of each tributary in %0d clocks", BITS, clock_number);
        $finish;
    end
endmodule

// Self-checking test bench for @NAME@, with its line looped back. Each line of @NAME@_tb.hex is
// a tributary: its rate, in 2^32 parts of a bit a clock, and 32 bits that it sends over and over.
// Those bits and the X channels must come out.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL and ends with an error status.

module @NAME@_tb;
    localparam TRIBUTARIES = @TRIBUTARIES@;
    localparam CLOCKS_A_WORD = @CLOCKS_A_WORD@;
    localparam MOST_CLOCKS = @MOST_CLOCKS@;
    localparam BITS = 600;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

    reg [67:0] vectors [0:TRIBUTARIES-1];
    reg [8*1024-1:0] path;
    wire [TRIBUTARIES-1:0] is_done;
    integer clock_number;

    genvar k;
    generate for (k = 0; k < TRIBUTARIES; k = k + 1) begin : tributary
        reg [36:0] phase = 37'd0;
        reg [31:0] window = 32'd0;
        integer bits = 0;
        // The window must be 32 bits in a row of the repeated pattern.
        wire [63:0] twice = {2{vectors[k][31:0]}};
        integer turn;
        reg is_found;

        always @AT@(negedge clk) begin
            phase = phase + {5'd0, vectors[k][63:32]};
            trib_in_clock[k] = phase[31];
            trib_in_data[k] = twice[{1'b0, phase[36:32]}];
        end

        always @AT@(posedge trib_out_clock[k]) if (trib_out_live[k]) begin
            window = {trib_out_data[k], window[31:1]};
            bits = bits + 1;
            is_found = bits < 32;
            for (turn = 0; turn < 32; turn = turn + 1) is_found = is_found || window === twice[turn +: 32];
            if (!is_found) begin
                $display("FAIL: clock %0d: bit %0d of tributary %0d is wrong", clock_number, bits, k);
                $fatal;
            end
        end

        assign is_done[k] = bits >= BITS;
    end endgenerate

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[TRIBUTARIES-1][67] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        in_data = 1;
        for (clock_number = 0; &is_done !== 1'b1; clock_number = clock_number + 1) begin
            rst = clock_number < 2;
            in_valid = clock_number % CLOCKS_A_WORD == 0;
            line_in_valid = line_out_valid;
            line_in_data = line_out_data;
            if (clock_number == MOST_CLOCKS) begin
                $display("FAIL: not every tributary came through in %0d clocks", MOST_CLOCKS);
                $fatal;
            end
            #5 clk = 1'b1;
            #5 clk = 1'b0;
        end
        if (signals !== in_data || alarm !== 0) begin
            $display("FAIL: signals is %b and alarm is %b", signals, alarm);
            $fatal;
        end
        $display("PASS: %0d bits of each tributary in %0d clocks", BITS, clock_number);
        $finish;
    end
endmodule

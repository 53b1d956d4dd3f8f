// Self-checking test bench for @NAME@, with its line looped back. It sends idles until they come
// out of the receiver, then the XGMII words of @NAME@_tb.hex, which must come back unchanged.
//
//     iverilog -g2005 -o bench @NAME@_tb.v @NAME@.v && vvp bench
//
// Run it in the folder of @NAME@_tb.hex, or name that file with +vectors=PATH.
// It prints PASS, or prints FAIL and ends with an error status.

module @NAME@_tb;
    localparam WORDS = @WORDS@;
    localparam MOST_CLOCKS = @MOST_CLOCKS@;
    localparam [71:0] IDLE = 72'hff_0707070707070707;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

    reg [75:0] vectors [0:WORDS-1];
    reg [8*1024-1:0] path;
    reg is_up = 1'b0;
    integer clock_number;
    integer sent = 0;
    integer received = 0;

    initial begin
        if (!$value$plusargs("vectors=%s", path)) path = "@NAME@_tb.hex";
        $readmemh(path, vectors);
        if (vectors[WORDS-1][75] !== 1'b1) begin
            $display("FAIL: vectors are missing from %0s", path);
            $fatal;
        end
        in_valid = 1'b1;
        for (clock_number = 0; received < WORDS; clock_number = clock_number + 1) begin
            rst = clock_number == 0;
            {in_ctrl, in_data} = is_up && sent < WORDS ? vectors[sent][71:0] : IDLE;
            line_in_valid = line_out_valid;
            line_in_data = line_out_data;
            #5;
            if (is_up && in_ready) sent = sent + 1;
            if (!rst && out_valid) begin
                if (received == 0 && {out_ctrl, out_data} === IDLE) begin
                    is_up = locked;
                end else if (is_up && {out_ctrl, out_data} === vectors[received][71:0]) begin
                    received = received + 1;
                end else if (is_up) begin
                    $display("FAIL: clock %0d: the output is %h, expected %h",
                             clock_number, {out_ctrl, out_data}, vectors[received][71:0]);
                    $fatal;
                end
            end
            if (clock_number == MOST_CLOCKS) begin
                $display("FAIL: %0d of %0d words came back in %0d clocks", received, WORDS, MOST_CLOCKS);
                $fatal;
            end
            clk = 1'b1;
            #5 clk = 1'b0;
        end
        $display("PASS: %0d words in %0d clocks", WORDS, clock_number);
        $finish;
    end
endmodule

// Runs the design one clock at a time: reads the inputs as one hexadecimal number, prints the
// outputs as they stand before the rising edge, and clocks.

`timescale 1ns / 1ns

module @NAME@__bridge;
    localparam STDIN = 32'h8000_0000;

    reg clk = 1'b0;
@SIGNALS@
    @NAME@ dut (
@CONNECTIONS@
    );

    reg [@INPUT_TOP@:0] inputs;
    reg is_client_edge;

    initial begin
        if ($test$plusargs("trace")) begin
            $dumpfile("trace.vcd");
            $dumpvars(0, dut);
        end
        while ($fscanf(STDIN, "%h", inputs) == 1) begin
            {@INPUTS@} = inputs;
            #5 $display(">@FORMATS@", @OUTPUTS@);
            $fflush(1);
            @CLOCKS@ = @RISING@;
            #5 @CLOCKS@ = 0;
        end
        $finish;
    end
endmodule

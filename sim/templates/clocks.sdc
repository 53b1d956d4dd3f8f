# The clocks of @NAME@, each 200 ppm fast, and the crossings between them.
# Inside a larger design, leave out the two clocks and use the names of your own.

create_clock -name clk -period @LINE_NS@ [get_ports clk]
create_clock -name client_clk -period @CLIENT_NS@ [get_ports client_clk]

# The counts cross in Gray code, so their bits must arrive within a clock of each other.
# A false path or a clock group would lift that limit. In Vivado, add -datapath_only.
set_max_delay -from [get_clocks clk] -to [get_clocks client_clk] @SHORTER_NS@
set_max_delay -from [get_clocks client_clk] -to [get_clocks clk] @SHORTER_NS@
set_false_path -hold -from [get_clocks clk] -to [get_clocks client_clk]
set_false_path -hold -from [get_clocks client_clk] -to [get_clocks clk]

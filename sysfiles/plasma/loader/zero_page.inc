; The loader's zero page, which holds nothing once a module is linked.

cursor      = $A0       ; walks a name list, the RLD or the ESD
site        = $A2
value       = $A4
origin      = $A6       ; the byte before the module's magic number, as loaded
code_start  = $A8       ; its bytecode, as loaded
code_end    = $AA
data_shift  = $AC       ; from a module address to where it is loaded
code_shift  = $AE       ; from loaded bytecode to where it runs
stubs       = $B0
stubs_end   = $B2
file_size   = $B4
imports_low = $B6       ; the value of each import, by index
imports_high = $B8
subject     = $BA       ; the string that an error is about
code_bank   = $BC       ; 0 if the bytecode stays on the heap
scratch_page = $BD

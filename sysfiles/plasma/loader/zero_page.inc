; The loader's zero page, which holds nothing once a module is linked.

LOADER_ZP   = ESGUARD-30

cursor      = LOADER_ZP+0   ; walks a name list, the RLD or the ESD
site        = LOADER_ZP+2
value       = LOADER_ZP+4
origin      = LOADER_ZP+6   ; the byte before the module's magic number, as loaded
code_start  = LOADER_ZP+8   ; its bytecode, as loaded
code_end    = LOADER_ZP+10
data_shift  = LOADER_ZP+12  ; from a module address to where it is loaded
code_shift  = LOADER_ZP+14  ; from loaded bytecode to where it runs
stubs       = LOADER_ZP+16
stubs_end   = LOADER_ZP+18
file_size   = LOADER_ZP+20
imports_low = LOADER_ZP+22  ; the value of each import, by index
imports_high = LOADER_ZP+24
subject     = LOADER_ZP+26  ; the string that an error is about
code_bank   = LOADER_ZP+28  ; 0 if the bytecode stays on the heap
scratch_page = LOADER_ZP+29
module_flags = TMPH             ; the high byte of the module's sysflags, until it is checked

; Error numbers. Those below $80 are the operating system's.

ERR_IO          = $27
ERR_NO_DEVICE   = $28
ERR_OFF_LINE    = $2F
ERR_BAD_NAME    = $40
ERR_NO_DIRECTORY = $44
ERR_NO_VOLUME   = $45
ERR_NO_FILE     = $46
ERR_NOT_DIRECTORY = $4B
ERR_END_OF_FILE = $4C
ERR_UNDEFINED   = $81
ERR_NO_MEMORY   = $82
ERR_NOT_MODULE  = $83
ERR_DAMAGED     = $84
ERR_NEGATIVE    = $85   ; the main routine returned a negative value
ERR_LIBRARY     = $86   ; a dependency's did
ERR_CIRCULAR    = $87
ERR_COMMAND     = $89
ERR_DIALECT     = $8A   ; the module is for the other dialect
ERR_STACK       = $8B   ; 2.x: its 6502 code is for the 16-word evaluation stack

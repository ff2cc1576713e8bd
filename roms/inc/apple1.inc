; The Apple 1's keyboard, display and monitor, and the CFFA1's entry points.

A1_KEY          = $D010         ; reading it clears the flag in A1_KEY_CONTROL
A1_KEY_CONTROL  = $D011         ; bit 7: a key is waiting
A1_DISPLAY      = $D012         ; bit 7: busy
A1_DISPLAY_CONTROL = $D013

A1_RESET        = $FF00
A1_ESCAPE       = $FF1A
A1_GETLINE      = $FF1F
A1_PRBYTE       = $FFDC
A1_PRHEX        = $FFE5
A1_ECHO         = $FFEF

CFFA1_MENU      = $9000
CFFA1_MENU_TO_BASIC = $9003
CFFA1_MENU_CALL = $9006
CFFA1_DRIVER    = $9009
CFFA1_API       = $900C
CFFA1_MLI       = $900F         ; ours alone: called as ProDOS's $BF00 is
CFFA1_MLI_ID    = $AFD0         ; "MLI", if it is there
CFFA1_ID        = $AFDC

; The API's arguments.
API_ADDRESS     = $00
API_NAME        = $02
API_OLD_NAME    = $04
API_TYPE        = $06
API_AUX         = $07
API_SIZE        = $09
API_ENTRY       = $0B

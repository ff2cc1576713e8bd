; The ProDOS calls that the system makes. The machine defines MLI.

MLI_GET_FILE_INFO = $C4
MLI_ON_LINE    = $C5
MLI_SET_PREFIX = $C6
MLI_GET_PREFIX = $C7
MLI_OPEN       = $C8
MLI_READ       = $CA
MLI_CLOSE      = $CC
MLI_SET_MARK   = $CE
MLI_GET_EOF    = $D1

!macro mli .call, .parameters {
        jsr MLI
        !byte .call
        !word .parameters
}

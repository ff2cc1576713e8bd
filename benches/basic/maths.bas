10 X = RND(-1)
20 FOR I = 1 TO 60: X = RND(1) * 3 + .1
30 S = S + SIN(X) * COS(X) + SQR(X) + LOG(X) + EXP(X) + ATN(X) + X ^ 1.5 + TAN(X / 3)
40 NEXT: PRINT INT(S)

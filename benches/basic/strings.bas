10 FOR I = 1 TO 100: A$ = "NUMBER " + STR$(I * 37): B$ = ""
20 FOR J = LEN(A$) TO 1 STEP -1: B$ = B$ + MID$(A$,J,1): NEXT
30 IF B$ > C$ THEN C$ = B$
40 S = S + VAL(LEFT$(B$,2)) + ASC(RIGHT$(A$,1)): NEXT: PRINT S;C$

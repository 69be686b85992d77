Maximize
 objective: + c
Subject To
 blocked_2: + 3 c - 6 alpha <= 2
 blocked_3: + 4 c <= 3
 long: + 5 c + 24 alpha <= 4
Bounds
End

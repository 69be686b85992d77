Maximize
 objective: + 5 v + 5 x + 2 a_1 + 2 a_2 + 2 a_3
Subject To
 optimum: + 6 x + 6 v + 3 a_1 + 3 a_2 + 3 a_3 = 1
 invariant: + 2 x + 4 v + a_1 - a_2 - 3 a_3 <= 0
Bounds
End

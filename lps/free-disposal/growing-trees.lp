Maximize
 objective: + c
Subject To
 ratio: + 10 c - x_1 - x_2 - x_3 - x_4 - x_5 - x_6 - x_7 - x_8 - x_9 - x_10 - y_1 - y_2 - y_3 - y_4
   - y_5 - y_6 - y_7 - y_8 - y_9 - y_10 <= 0
 root: + x_1 + y_1 <= 1
 spine_2: + x_1 + x_2 + y_2 <= 1
 spine_3: + x_2 + x_3 + y_3 <= 1
 spine_4: + x_3 + x_4 + y_4 <= 1
 spine_5: + x_4 + x_5 + y_5 <= 1
 spine_6: + x_5 + x_6 + y_6 <= 1
 spine_7: + x_6 + x_7 + y_7 <= 1
 spine_8: + x_7 + x_8 + y_8 <= 1
 spine_9: + x_8 + x_9 + y_9 <= 1
 spine_10: + x_9 + x_10 + y_10 <= 1
 heavier_1: + y_1 - x_1 <= 0
 heavier_2: + y_2 - x_2 <= 0
 heavier_3: + y_3 - x_3 <= 0
 heavier_4: + y_4 - x_4 <= 0
 heavier_5: + y_5 - x_5 <= 0
 heavier_6: + y_6 - x_6 <= 0
 heavier_7: + y_7 - x_7 <= 0
 heavier_8: + y_8 - x_8 <= 0
 heavier_9: + y_9 - x_9 <= 0
 heavier_10: + y_10 - x_10 <= 0
Bounds
End

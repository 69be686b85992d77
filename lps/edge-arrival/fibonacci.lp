Maximize
 objective: + c
Subject To
 first_round: + c - y_1 <= 0
 second_round: + 2 c - y_1 - y_2 <= 0
 stop_3: + 4 c - y_3 + y_1 <= 2
 stop_4: + 6 c - y_4 + y_1 + y_2 <= 4
 stop_5: + 8 c - y_5 + y_1 + y_2 + y_3 <= 6
 stop_6: + 10 c - y_6 + y_1 + y_2 + y_3 + y_4 <= 8
 stop_7: + 12 c - y_7 + y_1 + y_2 + y_3 + y_4 + y_5 <= 10
 stop_8: + 14 c - y_8 + y_1 + y_2 + y_3 + y_4 + y_5 + y_6 <= 12
 stop_9: + 16 c - y_9 + y_1 + y_2 + y_3 + y_4 + y_5 + y_6 + y_7 <= 14
 stop_10: + 18 c - y_10 + y_1 + y_2 + y_3 + y_4 + y_5 + y_6 + y_7 + y_8 <= 16
 last_vertices: + y_9 + y_10 <= 2
Bounds
End

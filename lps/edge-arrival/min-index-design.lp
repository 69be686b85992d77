Maximize
 objective: + c
Subject To
 total: + child_1 + child_2 + child_3 + parent_1 + parent_2 + parent_3 <= 1
 joins_1: + c - child_1 - parent_1 <= 0
 joins_2: + c - child_2 - parent_2 - parent_1 <= 0
 joins_3: + c - child_3 - parent_3 - parent_1 - parent_2 <= 0
 joins_below_2_1: + c - child_1 - child_2 - parent_2 <= 0
 joins_below_3_1: + c - child_1 - child_3 - parent_3 - parent_2 <= 0
 joins_below_3_2: + c - child_2 - child_3 - parent_3 - parent_1 <= 0
 rejected: + c - parent_1 - parent_2 - parent_3 <= 0
 rejected_below_1: + c - child_1 - parent_2 - parent_3 <= 0
 rejected_below_2: + c - child_2 - parent_1 - parent_3 <= 0
 rejected_below_3: + c - child_3 - parent_1 - parent_2 <= 0
Bounds
End

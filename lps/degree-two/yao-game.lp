Maximize
 objective: + 1/4 take_1_1 + 1/4 take_1_3 + 1/4 take_2_2 + 1/4 take_2_4 + 1/4 take_3_2 + 1/4 take_3_4
   + 1/4 take_4_2 + 1/4 take_4_4 + 1/16 take_5_3 + 1/16 take_5_4 + 1/16 take_6_3 + 1/16 take_7_4
   + 1/32 take_9_4 + 1/32 take_11_3 + 1/16 take_13_3 + 1/16 take_13_2 + 1/16 take_14_3
   + 1/16 take_15_2 + 1/32 take_17_2 + 1/32 take_19_3 + 1/16 take_21_1 + 1/16 take_21_4
   + 1/16 take_22_1 + 1/16 take_23_4 + 1/32 take_25_4 + 1/32 take_27_1 + 1/16 take_29_1
   + 1/16 take_29_2 + 1/16 take_30_1 + 1/16 take_31_2 + 1/32 take_33_2 + 1/32 take_35_1
Subject To
 state_1: + skip_1 + take_1_1 + take_1_3 = 1
 state_2: + skip_2 + take_2_2 + take_2_4 - skip_1 = 0
 state_3: + skip_3 + take_3_2 + take_3_4 - take_1_1 = 0
 state_4: + skip_4 + take_4_2 + take_4_4 - take_1_3 = 0
 state_5: + skip_5 + take_5_3 + take_5_4 - skip_2 - take_2_2 - skip_3 - take_3_2 = 0
 state_6: + skip_6 + take_6_3 - take_2_4 - take_3_4 = 0
 state_7: + skip_7 + take_7_4 - skip_4 - take_4_2 = 0
 state_8: + skip_8 - take_4_4 = 0
 state_9: + skip_9 + take_9_4 - skip_5 - take_5_3 - skip_7 = 0
 state_10: + skip_10 - take_5_4 - skip_6 - take_6_3 - take_7_4 - skip_8 = 0
 state_11: + skip_11 + take_11_3 - skip_5 - take_5_4 - skip_6 = 0
 state_12: + skip_12 - take_5_3 - skip_7 - take_6_3 - take_7_4 - skip_8 = 0
 state_13: + skip_13 + take_13_3 + take_13_2 - skip_2 - take_2_4 - skip_3 - take_3_4 = 0
 state_14: + skip_14 + take_14_3 - take_2_2 - take_3_2 = 0
 state_15: + skip_15 + take_15_2 - skip_4 - take_4_4 = 0
 state_16: + skip_16 - take_4_2 = 0
 state_17: + skip_17 + take_17_2 - skip_13 - take_13_3 - skip_15 = 0
 state_18: + skip_18 - take_13_2 - skip_14 - take_14_3 - take_15_2 - skip_16 = 0
 state_19: + skip_19 + take_19_3 - skip_13 - take_13_2 - skip_14 = 0
 state_20: + skip_20 - take_13_3 - skip_15 - take_14_3 - take_15_2 - skip_16 = 0
 state_21: + skip_21 + take_21_1 + take_21_4 - skip_2 - take_2_2 - skip_4 - take_4_2 = 0
 state_22: + skip_22 + take_22_1 - take_2_4 - take_4_4 = 0
 state_23: + skip_23 + take_23_4 - skip_3 - take_3_2 = 0
 state_24: + skip_24 - take_3_4 = 0
 state_25: + skip_25 + take_25_4 - skip_21 - take_21_1 - skip_23 = 0
 state_26: + skip_26 - take_21_4 - skip_22 - take_22_1 - take_23_4 - skip_24 = 0
 state_27: + skip_27 + take_27_1 - skip_21 - take_21_4 - skip_22 = 0
 state_28: + skip_28 - take_21_1 - skip_23 - take_22_1 - take_23_4 - skip_24 = 0
 state_29: + skip_29 + take_29_1 + take_29_2 - skip_2 - take_2_4 - skip_4 - take_4_4 = 0
 state_30: + skip_30 + take_30_1 - take_2_2 - take_4_2 = 0
 state_31: + skip_31 + take_31_2 - skip_3 - take_3_4 = 0
 state_32: + skip_32 - take_3_2 = 0
 state_33: + skip_33 + take_33_2 - skip_29 - take_29_1 - skip_31 = 0
 state_34: + skip_34 - take_29_2 - skip_30 - take_30_1 - take_31_2 - skip_32 = 0
 state_35: + skip_35 + take_35_1 - skip_29 - take_29_2 - skip_30 = 0
 state_36: + skip_36 - take_29_1 - skip_31 - take_30_1 - take_31_2 - skip_32 = 0
Bounds
End

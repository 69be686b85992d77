Maximize
 objective: + early_2_3
Subject To
 total: + early_1_3 + early_1_4 + early_2_3 + early_2_4 = 1
 online_3_1_3: + late_3_1_3_1 + late_3_1_3_3 - early_1_3 = 0
 online_3_1_4: + late_3_1_4_1 + late_3_1_4_3 - early_1_4 = 0
 online_3_2_3: + late_3_2_3_1 + late_3_2_3_3 - early_2_3 = 0
 online_3_2_4: + late_3_2_4_1 + late_3_2_4_3 - early_2_4 = 0
 fair_3_1: + 2 late_3_1_3_1 + 2 late_3_1_3_3 + 2 late_3_1_4_1 + 2 late_3_1_4_3 = 1
 fair_3_2: + 2 late_3_1_3_1 + 2 late_3_1_3_3 + 2 late_3_2_3_1 + 2 late_3_2_3_3 = 1
 fair_3_3: + 2 late_3_1_3_1 + 2 late_3_1_4_1 + 2 late_3_2_3_1 + 2 late_3_2_4_1 = 1
 matched_3_1: + late_3_2_3_3 + late_3_2_4_3 = 0
 matched_3_3: + late_3_1_4_1 + late_3_2_4_1 = 0
 online_4_1_3: + late_4_1_3_1 + late_4_1_3_4 - early_1_3 = 0
 online_4_1_4: + late_4_1_4_1 + late_4_1_4_4 - early_1_4 = 0
 online_4_2_3: + late_4_2_3_1 + late_4_2_3_4 - early_2_3 = 0
 online_4_2_4: + late_4_2_4_1 + late_4_2_4_4 - early_2_4 = 0
 fair_4_1: + 2 late_4_1_3_1 + 2 late_4_1_3_4 + 2 late_4_1_4_1 + 2 late_4_1_4_4 = 1
 fair_4_2: + 2 late_4_1_3_1 + 2 late_4_1_3_4 + 2 late_4_2_3_1 + 2 late_4_2_3_4 = 1
 fair_4_3: + 2 late_4_1_3_1 + 2 late_4_1_4_1 + 2 late_4_2_3_1 + 2 late_4_2_4_1 = 1
 matched_4_1: + late_4_2_3_4 + late_4_2_4_4 = 0
 matched_4_4: + late_4_1_3_1 + late_4_2_3_1 = 0
Bounds
End

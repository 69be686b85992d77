Maximize
 objective: + Gamma
Subject To
 gain_0: + alpha_0 + 1/2 beta_0 <= 1/2
 gain_1: + alpha_1 + 1/2 beta_1 <= 17/64
 gain_2: + alpha_2 + 1/2 beta_2 <= 1/8
 gain_3: + alpha_3 + 1/2 beta_3 <= 239/4096
 gain_4: + alpha_4 + 1/2 beta_4 <= 223/8192
 gain_5: + alpha_5 + 1/2 beta_5 <= 3329/262144
 gain_6: + alpha_6 + 1/2 beta_6 <= 1553/262144
 gain_7: + alpha_7 + 1/2 beta_7 <= 46367/16777216
 cover_0: + beta_0 - Gamma >= 0
 cover_1: + beta_1 + alpha_0 - Gamma >= 0
 cover_2: + beta_2 + alpha_0 + alpha_1 - Gamma >= 0
 cover_3: + beta_3 + alpha_0 + alpha_1 + alpha_2 - Gamma >= 0
 cover_4: + beta_4 + alpha_0 + alpha_1 + alpha_2 + alpha_3 - Gamma >= 0
 cover_5: + beta_5 + alpha_0 + alpha_1 + alpha_2 + alpha_3 + alpha_4 - Gamma >= 0
 cover_6: + beta_6 + alpha_0 + alpha_1 + alpha_2 + alpha_3 + alpha_4 + alpha_5 - Gamma >= 0
 cover_7: + beta_7 + alpha_0 + alpha_1 + alpha_2 + alpha_3 + alpha_4 + alpha_5 + alpha_6 - Gamma >= 0
 monotone_0: + beta_0 - beta_1 >= 0
 monotone_1: + beta_1 - beta_2 >= 0
 monotone_2: + beta_2 - beta_3 >= 0
 monotone_3: + beta_3 - beta_4 >= 0
 monotone_4: + beta_4 - beta_5 >= 0
 monotone_5: + beta_5 - beta_6 >= 0
 monotone_6: + beta_6 - beta_7 >= 0
 cover_matched: + alpha_0 + alpha_1 + alpha_2 + alpha_3 + alpha_4 + alpha_5 + alpha_6 + alpha_7
   - Gamma >= 0
Bounds
End

Definition integer (a : R) : Prop := IZR (floor a) = a.

Lemma floor_bounds a : IZR (floor a) <= a /\ a < IZR (floor a) + 1.
Proof. unfold floor. destruct (base_Int_part a). lra. Qed.

Lemma floor_unique a z : IZR z <= a -> a < IZR z + 1 -> floor a = z.
Proof.
  intros. destruct (floor_bounds a).
  assert (floor a < z + 1 /\ z < floor a + 1)%Z by (split; apply lt_IZR; rewrite plus_IZR; lra). lia.
Qed.

Lemma floor_IZR z : floor (IZR z) = z.
Proof. apply floor_unique; lra. Qed.

Lemma integer_IZR z : integer (IZR z).
Proof. unfold integer. rewrite floor_IZR. reflexivity. Qed.

Lemma integer_is a : integer a -> exists z, a = IZR z.
Proof. intro A. exists (floor a). symmetry. exact A. Qed.

Lemma integer_plus {a b} : integer a -> integer b -> integer (a + b).
Proof. intros [? ->]%integer_is [? ->]%integer_is. rewrite <- plus_IZR. apply integer_IZR. Qed.

Lemma integer_times {a b} : integer a -> integer b -> integer (a * b).
Proof. intros [? ->]%integer_is [? ->]%integer_is. rewrite <- mult_IZR. apply integer_IZR. Qed.

Lemma integer_power {a} n : integer a -> integer (a ^ n).
Proof. intros [? ->]%integer_is. rewrite pow_IZR. apply integer_IZR. Qed.

Lemma integer_equal a b : a = b -> integer b -> integer a.
Proof. intros ->. trivial. Qed.

Lemma cases s a b : holds s a b \/ holds (negation s) a b.
Proof. destruct s as [[] [] []]; simpl; lra. Qed.

Lemma absurdity (P : Prop) : 0 <> 0 -> P.
Proof. intros []. reflexivity. Qed.

Lemma strong_induction (P : R -> Prop) first last : integer first -> P first ->
  (forall m, integer m -> first < m -> m <= last -> (forall k, integer k -> first <= k -> k < m -> P k) -> P m) ->
  forall m, integer m -> first <= m -> m <= last -> P m.
Proof.
  intros [a ->]%integer_is Base Step m [z ->]%integer_is Above%le_IZR. revert z Above.
  refine (Zlt_lower_bound_ind _ a _). intros z Earlier [Later| <-]%Zle_lt_or_eq Below; [|exact Base].
  apply Step; [apply integer_IZR|apply IZR_lt, Later|exact Below|].
  intros k [y ->]%integer_is From To. apply Earlier; [split; [apply le_IZR|apply lt_IZR]; assumption|lra].
Qed.

Definition choose (s : signs) (a b x y : R) : R := if test (less s) (equal s) (greater s) a b then x else y.

Lemma choose_first s a b x y r : holds s a b -> x = r -> choose s a b x y = r.
Proof.
  intros H%holds_has <-. unfold choose, test.
  destruct (total_order_T a b) as [[|]|], H as [[? H]|[[? H]|[? H]]]; solve [rewrite H; reflexivity|exfalso; lra].
Qed.

Lemma choose_second s a b x y r : holds (negation s) a b -> y = r -> choose s a b x y = r.
Proof.
  intros H <-. rewrite <- (choose_first _ _ _ y x y H eq_refl) at 2. unfold choose, test.
  destruct (total_order_T a b) as [[|]|], s as [[] [] []]; reflexivity.
Qed.

Lemma inverse_is a b : a * b = 1 -> / a = b.
Proof. intro H. assert (a <> 0) by (intros ->; lra). apply (Rmult_eq_reg_l a); [rewrite H; apply Rinv_r|]; assumption. Qed.

Lemma inverse_sign s a b : holds s a 0 -> a * b = 1 -> holds s b 0.
Proof.
  intros H%holds_has E. apply has_holds.
  destruct H as [[? H]|[[? H]|[? H]]]; [left|right; left|right; right]; (split; [nra|exact H]).
Qed.

Lemma nonzero_left a b : a * b <> 0 -> a <> 0.
Proof. intros H ->. apply H, Rmult_0_l. Qed.

Lemma squeeze a : a >= 0 -> a <= 0 -> a = 0.
Proof. lra. Qed.

Lemma strict a : a >= 0 -> a <> 0 -> a > 0.
Proof. lra. Qed.

Lemma discrete n : integer n -> n > -1 -> n >= 0.
Proof. intros [z ->]%integer_is H%lt_IZR. apply IZR_ge. lia. Qed.

Lemma floor_is a n : integer n -> n <= a -> a < n + 1 -> IZR (floor a) = n.
Proof. intros [z ->]%integer_is ? ?. f_equal. apply floor_unique; assumption. Qed.

Lemma sqrt_positive a : a > 0 -> sqrt a > 0.
Proof. apply sqrt_lt_R0. Qed.

Lemma sqrt_square z : (0 <=? z)%Z = true -> sqrt (IZR z) * sqrt (IZR z) = IZR z.
Proof. intros H%Z.leb_le. apply sqrt_sqrt, IZR_le, H. Qed.

Definition power (a n : R) : R := powerRZ a (floor n).

Lemma power_fixed a z : power a (IZR z) = match z with (-1)%Z => / a | _ => powerRZ a z end.
Proof. unfold power. rewrite floor_IZR. destruct z as [| |[]]; try reflexivity. simpl. f_equal. ring. Qed.

Lemma sign_square n : power (-1) n * power (-1) n = 1.
Proof. unfold power. rewrite <- powerRZ_mult. replace (-1 * -1) with 1 by ring. apply powerRZ_R1. Qed.

Lemma power_positive a n : integer n -> a > 0 -> power a n > 0.
Proof. intros _. apply powerRZ_lt. Qed.

Lemma power_nonzero a n : integer n -> a <> 0 -> power a n <> 0.
Proof. intros _. apply powerRZ_NOR. Qed.

Lemma power_of_zero n : integer n -> n > 0 -> power 0 n = 0.
Proof.
  intros [z ->]%integer_is H%lt_IZR. unfold power. rewrite floor_IZR.
  destruct z; try lia. apply pow_i, Pos2Nat.is_pos.
Qed.

Lemma power_of_one a n : integer n -> a = 1 -> power a n = 1.
Proof. intros _ ->. apply powerRZ_R1. Qed.

Lemma power_of_sum a m n : integer m -> integer n -> a <> 0 -> power a (m + n) = power a m * power a n.
Proof.
  intros [y ->]%integer_is [z ->]%integer_is. unfold power. rewrite <- plus_IZR, !floor_IZR. apply powerRZ_add.
Qed.

Lemma powerRZ_twice a y z : powerRZ a (y * z) = powerRZ (powerRZ a z) y.
Proof.
  destruct y, z; simpl; rewrite ?pow1, ?Rinv_1, ?pow_inv, ?Rinv_inv, <- ?pow_mult, ?Pos2Nat.inj_mul, 1?Nat.mul_comm;
    reflexivity.
Qed.

Lemma power_of_multiple a m n : integer m -> integer n -> power a (m * n) = power (power a n) m.
Proof.
  intros [y ->]%integer_is [z ->]%integer_is. unfold power. rewrite <- mult_IZR, !floor_IZR. apply powerRZ_twice.
Qed.

Lemma power_of_product a b c m n : integer m -> integer n -> c = power a m * b ->
  power c n = power (power a n) m * power b n.
Proof. intros _ _ ->. unfold power. rewrite powerRZ_mult, <- !powerRZ_twice, Z.mul_comm. reflexivity. Qed.

Lemma integers_within first last z : In z (integers first last) -> IZR z >= first /\ IZR z <= last.
Proof.
  intros (k & E & K%in_seq)%in_map_iff. destruct (floor_bounds (- first)), (floor_bounds last).
  assert (- floor (- first) <= z /\ z <= floor last)%Z as [Low%IZR_le High%IZR_le] by lia.
  rewrite opp_IZR in Low. lra.
Qed.

(* A sum or a product whose term takes its index as a real number. *)
Definition fold (operation : R -> R -> R) (neutral : R) (term : R -> R) (first last : R) : R :=
  fold_right operation neutral (map (fun i => term (IZR i)) (integers first last)).
Definition commutes (operation : R -> R -> R) (neutral : R) : Prop :=
  forall a b c, operation a neutral = operation neutral a /\ operation a (operation b c) = operation (operation a b) c.

Lemma Sum_commutes : commutes Rplus 0.
Proof. split; ring. Qed.

Lemma Product_commutes : commutes Rmult 1.
Proof. split; ring. Qed.

Lemma fold_empty operation neutral term first last : integer first -> integer last -> first > last ->
  fold operation neutral term first last = neutral.
Proof.
  intros _ _ H. unfold fold. pose proof (integers_within first last) as Within.
  destruct (integers first last) as [|z]; [reflexivity|]. destruct (Within z (or_introl eq_refl)). lra.
Qed.

Lemma fold_step {operation neutral} (C : commutes operation neutral) term first last :
  integer first -> integer last -> first <= last ->
  fold operation neutral term first last = operation (fold operation neutral term first (last + -1 * 1)) (term last).
Proof.
  intros [a ->]%integer_is [b ->]%integer_is H%le_IZR. unfold fold, integers.
  rewrite <- mult_IZR, <- plus_IZR, <- opp_IZR, !floor_IZR, !map_map. set (count := Z.to_nat (b + -1 * 1 - - - a + 1)).
  replace (Z.to_nat (b - - - a + 1)) with (S count) by lia. rewrite seq_S, map_app, fold_right_app. simpl.
  replace (- - a + Z.of_nat count)%Z with b by lia.
  induction (seq 0 count) as [|k rest Rest]; simpl; [apply (C _ 0 0)|rewrite Rest; apply C].
Qed.

Fixpoint unrolled (operation : R -> R -> R) (neutral : R) (term : R -> R) (first : R) (count : nat) : R :=
  match count with
  | O => neutral
  | S k => operation (unrolled operation neutral term first k) (term (first + IZR (Z.of_nat k)))
  end.

Lemma fold_fixed {operation neutral} (C : commutes operation neutral) term first last (gap : Z) :
  integer first -> last = first + IZR gap ->
  fold operation neutral term first last = unrolled operation neutral term first (Z.to_nat (gap + 1)).
Proof.
  intros First ->. remember (Z.to_nat (gap + 1)) as count eqn:E. revert gap E.
  induction count as [|k K]; intros gap E; pose proof (integer_plus First (integer_IZR gap)) as Last; simpl.
  - apply fold_empty; trivial. assert (IZR gap < 0) by (apply IZR_lt; lia). lra.
  - assert (0 <= IZR gap) by (apply IZR_le; lia). rewrite (fold_step C) by (trivial; lra).
    rewrite <- (K (gap - 1)%Z), minus_IZR by lia. replace (Z.of_nat k) with gap by lia. do 2 f_equal. ring.
Qed.

Lemma first_terms_agree initial rule count k : (k < Z.of_nat count)%Z ->
  first_terms initial rule count k = recurrence initial rule k.
Proof.
  unfold recurrence. induction count as [|count Count]; intro H.
  - destruct k; try lia. reflexivity.
  - destruct (Z.eq_dec k (Z.of_nat count)) as [->|Other]; [rewrite Nat2Z.id; reflexivity|].
    rewrite <- Count by lia. simpl. apply Z.eqb_neq in Other as ->. reflexivity.
Qed.

Lemma recurrence_negative initial rule p : recurrence initial rule (floor (IZR (Zneg p))) = 0.
Proof. rewrite floor_IZR. reflexivity. Qed.

Lemma recurrence_initial initial rule k a b : nth_error initial k = Some a -> a = b ->
  recurrence initial rule (floor (IZR (Z.of_nat k))) = b.
Proof.
  intros H <-. unfold recurrence. rewrite floor_IZR, Nat2Z.id. simpl. rewrite Z.eqb_refl. apply nth_error_nth, H.
Qed.

Lemma recurrence_step initial rule (body : R -> R) :
  (forall f k, (forall back, f (k - Zpos back)%Z = recurrence initial rule (floor (IZR k + -1 * IZR (Zpos back)))) ->
     rule f k = body (IZR k)) ->
  forall k, integer k -> k >= IZR (Z.of_nat (length initial)) -> recurrence initial rule (floor k) = body k.
Proof.
  intros Rule k [z ->]%integer_is H%Rge_le%le_IZR. rewrite floor_IZR. unfold recurrence. simpl.
  rewrite Z2Nat.id, Z.eqb_refl, nth_overflow by lia. apply Rule. intro back.
  rewrite <- mult_IZR, <- plus_IZR, floor_IZR, first_terms_agree by lia. reflexivity.
Qed.

Lemma plus_same a b c d : a = c -> b = d -> a + b = c + d.
Proof. congruence. Qed.

Lemma minus_same a b c d : a = c -> b = d -> a - b = c + -1 * d.
Proof. lra. Qed.

Lemma negative_same a c : a = c -> - a = -1 * c.
Proof. lra. Qed.

Lemma times_same a b c d : a = c -> b = d -> a * b = c * d.
Proof. congruence. Qed.

Lemma divide_same a b c d : a = c -> b = d -> a / b = c * / d.
Proof. intros -> ->. reflexivity. Qed.

Lemma pow_same a c n : a = c -> a ^ n = c ^ n.
Proof. congruence. Qed.

Lemma inverse_same a c : a = c -> powerRZ a (-1) = / c.
Proof. intros ->. simpl. f_equal. ring. Qed.

Lemma inverse_pow_same p a c : a = c -> powerRZ a (Zneg p) = / c ^ Pos.to_nat p.
Proof. intros ->. reflexivity. Qed.

Lemma power_same a n c d : a = c -> n = floor d -> powerRZ a n = power c d.
Proof. intros -> ->. reflexivity. Qed.

Lemma choose_same s a b x y c d u v : a = c -> b = d -> x = u -> y = v ->
  (if test (less s) (equal s) (greater s) a b then x else y) = choose s c d u v.
Proof. intros -> -> -> ->. reflexivity. Qed.

Lemma Sum_same first last term a b other : first = a -> last = b -> (forall i, term i = other (IZR i)) ->
  Sum first last term = fold Rplus 0 other a b.
Proof. intros -> -> H. unfold Sum, fold. f_equal. apply map_ext, H. Qed.

Lemma Product_same first last term a b other : first = a -> last = b -> (forall i, term i = other (IZR i)) ->
  Product first last term = fold Rmult 1 other a b.
Proof. intros -> -> H. unfold Product, fold. f_equal. apply map_ext, H. Qed.

Lemma applied_same {A B} {f g : A -> B} {a b} : f = g -> a = b -> f a = g b.
Proof. intros -> ->. reflexivity. Qed.

Lemma whole_same z a : IZR z = a -> z = floor a.
Proof. intros <-. symmetry. apply floor_IZR. Qed.

Lemma whole_plus_same y z a b : IZR y = a -> IZR z = b -> IZR (y + z) = a + b.
Proof. rewrite plus_IZR. congruence. Qed.

Lemma whole_minus_same y z a b : IZR y = a -> IZR z = b -> IZR (y - z) = a + -1 * b.
Proof. rewrite minus_IZR. lra. Qed.

Lemma whole_negative_same z a : IZR z = a -> IZR (- z) = -1 * a.
Proof. rewrite opp_IZR. lra. Qed.

Lemma whole_times_same y z a b : IZR y = a -> IZR z = b -> IZR (y * z) = a * b.
Proof. rewrite mult_IZR. congruence. Qed.

Lemma holds_same s a b c d : a = c -> b = d -> (holds s a b <-> holds s c d).
Proof. intros -> ->. reflexivity. Qed.

Lemma limit_same a b size gap start low high : size = a -> gap = b ->
  (a >= start -> b <= high) -> (a >= start -> b >= low) -> size >= start -> low <= gap <= high.
Proof. lra. Qed.

Lemma and_same (A B C D : Prop) : (A <-> C) -> (B <-> D) -> (A /\ B <-> C /\ D).
Proof. tauto. Qed.

Definition each (first last : R) (P : R -> Prop) : Prop := forall k, integer k -> k >= first -> k <= last -> P k.

Definition each_from (first : R) (P : R -> Prop) : Prop := forall k, integer k -> k >= first -> P k.

Lemma each_same first last a b (P : Z -> Prop) (Q : R -> Prop) : first = a -> last = b -> (forall i, P i <-> Q (IZR i)) ->
  ((forall i, first <= IZR i <= last -> P i) <-> each a b Q).
Proof.
  intros -> -> Same. split.
  - intros H k [z ->]%integer_is ? ?. apply Same, H. lra.
  - intros H i ?. apply Same, H; [apply integer_IZR|lra..].
Qed.

Lemma each_from_same first a (P : Z -> Prop) (Q : R -> Prop) : first = a -> (forall i, P i <-> Q (IZR i)) ->
  ((forall i, first <= IZR i -> P i) <-> each_from a Q).
Proof.
  intros -> Same. split.
  - intros H k [z ->]%integer_is ?. apply Same, H. lra.
  - intros H i ?. apply Same, H; [apply integer_IZR|lra].
Qed.

Lemma implies_same (A B C D : Prop) : (A <-> C) -> (B <-> D) -> ((A -> B) <-> (C -> D)).
Proof. tauto. Qed.

Lemma each_alike a b P Q : (forall i, P i <-> Q i) -> (each a b P <-> each a b Q).
Proof. intro Same. split; intros H k ? ? ?; apply Same, H; assumption. Qed.

Lemma each_from_alike a P Q : (forall i, P i <-> Q i) -> (each_from a P <-> each_from a Q).
Proof. intro Same. split; intros H k ? ?; apply Same, H; assumption. Qed.

Lemma premise_tested s a b (P Q : Prop) :
  (if test (less s) (equal s) (greater s) a b then P <-> Q else Q) -> ((holds s a b -> P) <-> Q).
Proof.
  assert (Test : holds s a b <-> test (less s) (equal s) (greater s) a b = true).
  { unfold test. destruct (total_order_T a b) as [[|]|], s as [[] [] []]; simpl; split; easy || lra. }
  destruct (test _ _ _ a b); intuition discriminate.
Qed.

Lemma plus_zeros a b : a = 0 -> b = 0 -> a + b = 0.
Proof. lra. Qed.

Lemma choice_of_zeros (test : bool) a b : a = 0 -> b = 0 -> (if test then a else b) = 0.
Proof. now destruct test. Qed.

Lemma sum_of_zeros term first last : (forall i, term i = 0) -> fold Rplus 0 term first last = 0.
Proof.
  intro Zero. unfold fold. induction (integers first last) as [|k rest Rest]; [reflexivity|].
  simpl. rewrite Zero, Rest. apply Rplus_0_l.
Qed.

Lemma holds_for_zeros s a b : equal s = true -> a = 0 -> b = 0 -> holds s a b.
Proof. intros Equal -> ->. destruct s as [[] [] []]; simpl; discriminate || lra || exact I. Qed.

Ltac is_zero :=
  lazymatch goal with
  | |- _ + _ = 0 => apply plus_zeros; is_zero
  | |- (if _ then _ else _) = 0 => apply choice_of_zeros; is_zero
  | |- fold _ _ _ _ _ = 0 => apply sum_of_zeros; intro; is_zero
  | |- _ => reflexivity
  end.

(* The first premise guards each term on the right. Where it fails, the right side compares 0 with 0. *)
Ltac by_premise :=
  apply premise_tested;
  lazymatch goal with |- if ?test then _ else _ => destruct test end;
  [cbv iota | apply holds_for_zeros; [reflexivity | is_zero ..]].

(* A point gives a value to each variable, which is known by the number of its block and by its indices. *)
Definition point := nat -> list R -> R.
Definition origin : point := fun _ _ => 0.
Fixpoint delta (indices place : list R) : R :=
  match indices, place with [], [] => 1 | i :: rest, p :: more => choose EQ i p (delta rest more) 0 | _, _ => 0 end.
Definition unit_point (block : nat) (place : list R) : point :=
  fun b indices => if Nat.eqb b block then delta indices place else 0.

(* An expression that is linear in the variables. *)
Inductive form :=
  Fixed (c : R) | Var (block : nat) (indices : list R) | Plus (f g : form) | Times (f : form) (c : R)
  | Scaled (c : R) (f : form) | Total (f : R -> form) (first last : R) | Choice (s : signs) (a b : R) (f g : form).
Fixpoint at_point (constants : bool) (x : point) (f : form) : R :=
  match f with
  | Fixed c => if constants then c else 0
  | Var block indices => x block indices
  | Plus f g => at_point constants x f + at_point constants x g
  | Times f c => at_point constants x f * c
  | Scaled c f => c * at_point constants x f
  | Total f first last => fold Rplus 0 (fun k => at_point constants x (f k)) first last
  | Choice s a b f g => choose s a b (at_point constants x f) (at_point constants x g)
  end.
Fixpoint uses_only (declared : nat -> list R -> Prop) (f : form) : Prop :=
  match f with
  | Fixed _ => True
  | Var block indices => declared block indices
  | Plus f g => uses_only declared f /\ uses_only declared g
  | Times f _ | Scaled _ f => uses_only declared f
  | Total f first last => each first last (fun k => uses_only declared (f k))
  | Choice s a b f g => (holds s a b -> uses_only declared f) /\ (holds (negation s) a b -> uses_only declared g)
  end.

Lemma plus_kept c x f g a b : at_point c x f = a -> at_point c x g = b -> at_point c x (Plus f g) = a + b.
Proof. simpl. congruence. Qed.

Lemma left_kept c x f g a : at_point c x f = a -> at_point c x g = 0 -> at_point c x (Plus f g) = a.
Proof. simpl. lra. Qed.

Lemma right_kept c x f g b : at_point c x f = 0 -> at_point c x g = b -> at_point c x (Plus f g) = b.
Proof. simpl. lra. Qed.

Lemma Times_kept c x f k a : at_point c x f = a -> at_point c x (Times f k) = a * k.
Proof. simpl. congruence. Qed.

Lemma Times_dropped c x f k : at_point c x f = 0 -> at_point c x (Times f k) = 0.
Proof. simpl. intros ->. ring. Qed.

Lemma Scaled_kept c x f k a : at_point c x f = a -> at_point c x (Scaled k f) = a * k.
Proof. simpl. intros ->. ring. Qed.

Lemma Scaled_dropped c x f k : at_point c x f = 0 -> at_point c x (Scaled k f) = 0.
Proof. simpl. intros ->. ring. Qed.

Lemma Total_kept c x f first last term : (forall k, at_point c x (f k) = term k) ->
  at_point c x (Total f first last) = fold Rplus 0 term first last.
Proof. intro H. simpl. unfold fold. f_equal. apply map_ext. intro. apply H. Qed.

Lemma Total_dropped c x f first last : (forall k, at_point c x (f k) = 0) -> at_point c x (Total f first last) = 0.
Proof. intro H. simpl. unfold fold. induction (integers first last) as [|z rest Rest]; simpl; rewrite ?H, ?Rest; ring. Qed.

Lemma Choice_kept c x s a b f g u v : at_point c x f = u -> at_point c x g = v ->
  at_point c x (Choice s a b f g) = choose s a b u v.
Proof. simpl. congruence. Qed.

Lemma Choice_dropped c x s a b f g : at_point c x f = 0 -> at_point c x g = 0 -> at_point c x (Choice s a b f g) = 0.
Proof. simpl. intros -> ->. unfold choose. destruct test; reflexivity. Qed.

Lemma holds_at s a b c d : a = c -> b = d -> holds s c d -> holds s a b.
Proof. intros -> ->. trivial. Qed.

(* A form is its constant plus a finite list of terms, each a coefficient times a declared variable. *)
Definition dot (x : point) (terms : list (nat * list R * R)) : R :=
  fold_right (fun term rest => x (fst (fst term)) (snd (fst term)) * snd term + rest) 0 terms.
Definition is_linear (declared : nat -> list R -> Prop) (F : bool -> point -> R) : Prop :=
  exists terms, Forall (fun term => declared (fst (fst term)) (snd (fst term))) terms /\
    forall c x, F c x = (if c then F true origin else 0) + dot x terms.

Lemma linear_mix declared F G H p q : is_linear declared F -> is_linear declared G ->
  (forall c x, H c x = p * F c x + q * G c x) -> is_linear declared H.
Proof.
  intros (s & S & Fs) (t & T & Gt) E. set (times := fun k => map (fun term : nat * list R * R => (fst term, k * snd term))).
  exists (times p s ++ times q t). split; [apply Forall_app; split; apply Forall_map; assumption|]. intros c x.
  assert (dot x (times p s ++ times q t) = p * dot x s + q * dot x t) as ->.
  { clear. induction s as [|? ? S]; simpl; [induction t as [|? ? T]; simpl in *|]; rewrite ?S, ?T; ring. }
  rewrite !E, (Fs c x), (Gt c x). destruct c; ring.
Qed.

Lemma linear_form declared f : uses_only declared f -> is_linear declared (fun c x => at_point c x f).
Proof.
  induction f as [k|b indices|f F g G|f F k|k f F|f F first last|s a b f F g G]; simpl; intro U.
  - exists []. split; [constructor|intros [] x; simpl; ring].
  - exists [(b, indices, 1)]. split; [repeat constructor; exact U|intros [] x; unfold origin; simpl; ring].
  - apply (linear_mix _ _ _ _ 1 1 (F (proj1 U)) (G (proj2 U))). intros; ring.
  - apply (linear_mix _ _ _ _ k 0 (F U) (F U)). intros; ring.
  - apply (linear_mix _ _ _ _ k 0 (F U) (F U)). intros; ring.
  - unfold fold. generalize (integers_within first last). induction (integers first last) as [|z rest Rest]; intro Within.
    + exists []. split; [constructor|intros [] x; simpl; ring].
    + destruct (Within z (or_introl eq_refl)) as [Low High].
      apply (linear_mix _ _ _ _ 1 1 (F _ (U _ (integer_IZR z) Low High)) (Rest (fun y Y => Within y (or_intror Y)))).
      intros; simpl; ring.
  - destruct (cases s a b) as [C|C]; [pose proof (F (proj1 U C)) as L|pose proof (G (proj2 U C)) as L];
      apply (linear_mix _ _ _ _ 1 0 L L); intros; [apply choose_first|apply choose_second]; trivial; ring.
Qed.

Lemma points_agree (declared : nat -> list R -> Prop) (x y : point) f r : (forall b indices, declared b indices -> x b indices = y b indices) ->
  uses_only declared f -> at_point true y f = r -> at_point true x f = r.
Proof.
  intros Same (terms & Declared & E)%linear_form <-. rewrite (E true x), (E true y). f_equal. clear E.
  induction Declared as [|? ? D _ Rest]; simpl; [|rewrite Rest, (Same _ _ D)]; reflexivity.
Qed.

Lemma unit_point_cases block place b indices :
  unit_point block place b indices = 1 /\ (block, place) = (b, indices) \/
  unit_point block place b indices = 0 /\ (block, place) <> (b, indices).
Proof.
  unfold unit_point. destruct (Nat.eqb_spec b block) as [->|]; [|right; split; congruence].
  revert place. induction indices as [|i rest Rest]; intros [|p more]; simpl; try (right; split; congruence); [tauto|].
  destruct (cases EQ i p) as [C|C]; [rewrite (choose_first _ _ _ _ _ _ C eq_refl)|rewrite (choose_second _ _ _ _ _ _ C eq_refl)];
    simpl in C; [destruct (Rest more) as [[? ?]|[? ?]]; [left|right]|right]; split; congruence.
Qed.

(* The direction is 1 for a maximum and -1 for a minimum. No variable helps, so the constant is a bound. *)
Lemma weak_duality direction declared x f constant : at_point true origin f = constant -> uses_only declared f ->
  (forall b indices, declared b indices -> direction * (x b indices * at_point false (unit_point b indices) f) <= 0) ->
  direction * at_point true x f <= direction * constant.
Proof.
  intros <- (terms & Declared & E)%linear_form Useless. rewrite (E true x).
  enough (Peel : forall places y,
    (forall b indices, In (b, indices) places -> direction * (y b indices * dot (unit_point b indices) terms) <= 0) ->
    (forall b indices, In (b, indices) (map fst terms) -> In (b, indices) places \/ y b indices = 0) ->
    direction * dot y terms <= 0).
  { enough (direction * dot x terms <= 0) by lra. apply (Peel (map fst terms)); [|tauto].
    intros b indices ([place k] & Place & D)%in_map_iff. rewrite Forall_forall in Declared. apply Declared in D.
    simpl in *; subst place. apply Useless in D. rewrite (E false), Rplus_0_l in D. exact D. }
  clear. induction places as [|[block place] rest Rest]; intros y Useless Support.
  - enough (dot y terms = 0) as -> by lra. clear Useless.
    induction terms as [|[[b indices] k] terms Terms]; simpl in *; [reflexivity|].
    destruct (Support b indices) as [[]| ->]; [tauto|]. rewrite Terms by auto. ring.
  - set (others := fun b indices => y b indices - y block place * unit_point block place b indices).
    assert (dot y terms = dot others terms + y block place * dot (unit_point block place) terms) as ->.
    { clear. induction terms as [|? ? T]; simpl; [|rewrite T; unfold others]; ring. }
    pose proof (Useless block place (or_introl eq_refl)). enough (direction * dot others terms <= 0) by lra.
    apply Rest; intros b indices Place; unfold others;
      destruct (unit_point_cases block place b indices) as [[-> [= -> ->]]|[-> Other]].
    + lra.
    + pose proof (Useless b indices (or_intror Place)). lra.
    + right; ring.
    + destruct (Support b indices Place) as [[|]| ->]; [tauto..|right; ring].
Qed.

Definition helps (direction : R) (x : point) (f : form) : Prop := 0 <= direction * at_point true x f.

Lemma total_helps direction x f first last : each first last (fun k => helps direction x (f k)) ->
  helps direction x (Total f first last).
Proof.
  unfold helps. intro H. simpl. unfold fold. generalize (integers_within first last).
  induction (integers first last) as [|z rest Rest]; intro Within; simpl in *; [lra|].
  destruct (Within z) as [Low High]; [tauto|].
  pose proof (H _ (integer_IZR z) Low High). pose proof (Rest (fun y Y => Within y (or_intror Y))). lra.
Qed.

Lemma slack_helps (slack : R -> R -> R) s t {a b y} (Row : holds s a b) (Multiplier : holds t y 0) direction x f :
  at_point true x f = slack a b -> (forall a b y, holds s a b -> holds t y 0 -> 0 <= direction * (slack a b * y)) ->
  helps direction x (Times f y).
Proof. unfold helps. simpl. intros ->. auto. Qed.

Lemma no_help column s t {x} (Bound : holds s x 0) (Column : holds t column 0) direction c : c = column ->
  (forall a b, holds s a 0 -> holds t b 0 -> direction * (a * b) <= 0) -> direction * (x * c) <= 0.
Proof. intros ->. auto. Qed.

Ltac by_signs := clear; simpl; intros; nra.

Lemma refuted s a b : (holds (negation s) a b -> -1 < 0 -> 0 <> 0) -> holds s a b.
Proof. intro H. destruct (cases s a b) as [C|C]; [exact C|]. apply absurdity, (H C). lra. Qed.

Lemma added_helps direction x a f g : direction * a <= direction * at_point true x f -> helps direction x g ->
  direction * a <= direction * at_point true x (Plus f g).
Proof. unfold helps. simpl. lra. Qed.

Lemma beyond_every_horizon gap constant (start : Z) :
  (forall N : Z, IZR N >= IZR start -> 0 < IZR N -> IZR N * gap <= constant) -> gap <= 0.
Proof.
  intro H. apply Rnot_lt_le. intro Gap. set (far := Rmax (Rmax (IZR start) 0) (constant / gap)).
  destruct (archimed far) as [Beyond _]. apply Rmax_Rlt in Beyond as [[Start Positive]%Rmax_Rlt Beyond].
  assert (constant / gap * gap = constant) by (field; lra). pose proof (H (up far) ltac:(lra) Positive). nra.
Qed.

(* These tactics would otherwise leave files in the current folder. *)
Unset Lia Cache.
Unset Nra Cache.

(* A relation is the set of signs that it allows for its left side minus its right. *)
Record signs := Signs { less : bool; equal : bool; greater : bool }.
Definition LT := Signs true false false.
Definition LE := Signs true true false.
Definition EQ := Signs false true false.
Definition NE := Signs true false true.
Definition GE := Signs false true true.
Definition GT := Signs false false true.
Definition holds (s : signs) (a b : R) : Prop :=
  match s with
  | Signs true false false => a < b | Signs true true false => a <= b | Signs false true false => a = b
  | Signs true false true => a <> b | Signs false true true => a >= b | Signs false false true => a > b
  | Signs true true true => True | Signs false false false => False
  end.
Definition negation (s : signs) := Signs (negb (less s)) (negb (equal s)) (negb (greater s)).

Definition has (s : signs) (x : R) : Prop :=
  x < 0 /\ less s = true \/ x = 0 /\ equal s = true \/ x > 0 /\ greater s = true.

Lemma holds_has s a b : holds s a b -> has s (a - b).
Proof.
  intro H. destruct (Rtotal_order a b) as [O|[O|O]]; [left|right; left|right; right]; (split; [lra|]);
    destruct s as [[] [] []]; try reflexivity; exfalso; simpl in H; lra.
Qed.

Lemma has_holds s a b : has s (a - b) -> holds s a b.
Proof. destruct s as [l e g]; intros [[O H]|[[O H]|[O H]]]; simpl in H; destruct l, e, g; try discriminate; simpl; lra. Qed.

Definition plus_signs (s t : signs) : signs :=
  Signs (less s || less t) (equal s && equal t || less s && greater t || greater s && less t) (greater s || greater t).
Definition times_signs (s t : signs) : signs :=
  Signs (less s && greater t || greater s && less t) (equal s || equal t) (less s && less t || greater s && greater t).
Definition square_signs (s : signs) : signs := Signs false (equal s) (less s || greater s).
Fixpoint power_signs (s : signs) (n : nat) : signs :=
  match n with O => GT | S O => s | S (S m) => times_signs (square_signs s) (power_signs s m) end.
Definition implies (s t : signs) : bool :=
  implb (less s) (less t) && implb (equal s) (equal t) && implb (greater s) (greater t).

Ltac allowed_sign := simpl; repeat match goal with H : _ = true |- _ => rewrite H end;
  simpl; rewrite ?Bool.orb_true_r; reflexivity.

Lemma has_plus s t a b : has s a -> has t b -> has (plus_signs s t) (a + b).
Proof.
  intros A B. destruct (Rtotal_order (a + b) 0) as [O|[O|O]]; [left|right; left|right; right]; (split; [exact O|]);
    destruct A as [[? ?]|[[? ?]|[? ?]]], B as [[? ?]|[[? ?]|[? ?]]]; first [allowed_sign | exfalso; lra].
Qed.

Lemma has_times s t a b : has s a -> has t b -> has (times_signs s t) (a * b).
Proof.
  intros [[? ?]|[[? ?]|[? ?]]] [[? ?]|[[? ?]|[? ?]]];
    first [left; split; [|allowed_sign]; nra | right; right; split; [|allowed_sign]; nra
          | right; left; split; [|allowed_sign]; nra].
Qed.

Lemma has_power s a n : has s a -> has (power_signs s n) (a ^ n).
Proof.
  intro A. enough (has (power_signs s n) (a ^ n) /\ has (power_signs s (S n)) (a ^ S n)) by tauto.
  induction n as [|n [Even Odd]]; split; trivial.
  - right; right. split; [exact Rlt_0_1|reflexivity].
  - rewrite pow_1. exact A.
  - change (a ^ S (S n)) with (a * (a * a ^ n)). rewrite <- Rmult_assoc. apply has_times; [|exact Even].
    right. destruct A as [[? ?]|[[? ?]|[? ?]]]; [right|left|right]; (split; [nra|allowed_sign]).
Qed.

Lemma has_implied s t a : implies s t = true -> has s a -> has t a.
Proof. unfold implies, has. rewrite !Bool.andb_true_iff, !Bool.implb_true_iff. tauto. Qed.

(* A polynomial in a list of unknowns is low + x * high, where x is the first unknown and low is without it. *)
Inductive poly := Constant (q : Q) | Horner (low high : poly).
Fixpoint poly_value (xs : list R) (p : poly) : R :=
  match p with Constant q => Q2R q | Horner a b => poly_value (tl xs) a + hd 0 xs * poly_value xs b end.
Definition is_zero (p : poly) : bool := match p with Constant (Qmake Z0 _) => true | _ => false end.
Definition horner (a b : poly) : poly := match a with Constant _ => if is_zero b then a else Horner a b | _ => Horner a b end.
Fixpoint poly_shift (c : Q) (p : poly) : poly :=
  match p with Constant q => Constant (Qred (c + q)) | Horner a b => Horner (poly_shift c a) b end.
Fixpoint poly_add (p q : poly) : poly :=
  match p, q with
  | Constant c, _ => if is_zero p then q else poly_shift c q
  | _, Constant c => if is_zero q then p else poly_shift c p
  | Horner a b, Horner c d => horner (poly_add a c) (poly_add b d)
  end.
Fixpoint poly_scale (c : Q) (p : poly) : poly :=
  match p with Constant q => Constant (Qred (c * q)) | Horner a b => horner (poly_scale c a) (poly_scale c b) end.
Fixpoint each_coefficient (f : poly -> poly) (p : poly) : poly :=
  match p with Constant _ => horner (f p) (Constant 0) | Horner a b => horner (f a) (each_coefficient f b) end.
Fixpoint poly_mul (p q : poly) : poly :=
  if (is_zero p || is_zero q)%bool then Constant 0 else
  match p with
  | Constant c => poly_scale c q
  | Horner a b => poly_add (each_coefficient (poly_mul a) q) (horner (Constant 0) (poly_mul b q))
  end.
Fixpoint poly_power (p : poly) (n : nat) : poly := match n with O => Constant 1 | S m => poly_mul p (poly_power p m) end.
Fixpoint poly_unknown (k : nat) : poly :=
  match k with O => Horner (Constant 0) (Constant 1) | S j => Horner (poly_unknown j) (Constant 0) end.

Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R; simpl. rewrite Rinv_1. apply Rmult_1_r. Qed.

Lemma is_zero_value xs p : is_zero p = true -> poly_value xs p = 0.
Proof. destruct p as [[[] ?]|]; try discriminate. intros _. apply Rmult_0_l. Qed.

Lemma horner_value xs a b : poly_value xs (horner a b) = poly_value (tl xs) a + hd 0 xs * poly_value xs b.
Proof.
  destruct a; [simpl|reflexivity]. destruct (is_zero b) eqn:E; [|reflexivity].
  rewrite (is_zero_value _ _ E). simpl; ring.
Qed.

Lemma poly_shift_value c p : forall xs, poly_value xs (poly_shift c p) = Q2R c + poly_value xs p.
Proof.
  induction p as [q|a A b B]; intro; cbn [poly_shift poly_value];
    [rewrite (Qeq_eqR _ _ (Qred_correct _)); apply Q2R_plus|rewrite A; ring].
Qed.

Lemma poly_add_value p : forall q xs, poly_value xs (poly_add p q) = poly_value xs p + poly_value xs q.
Proof.
  induction p as [c|a A b B]; intros q xs; [|destruct q as [c|]]; cbn [poly_add];
    try (destruct (is_zero (Constant c)) eqn:E; [rewrite (is_zero_value _ _ E)|rewrite poly_shift_value]);
    rewrite ?horner_value, ?A, ?B; simpl; ring.
Qed.

Lemma poly_scale_value c p : forall xs, poly_value xs (poly_scale c p) = Q2R c * poly_value xs p.
Proof.
  induction p as [q|a A b B]; intro; cbn [poly_scale poly_value];
    [rewrite (Qeq_eqR _ _ (Qred_correct _)); apply Q2R_mult|rewrite horner_value, A, B; ring].
Qed.

Lemma each_coefficient_value xs f c p : (forall q, poly_value (tl xs) (f q) = c * poly_value (tl xs) q) ->
  poly_value xs (each_coefficient f p) = c * poly_value xs p.
Proof. intro F. induction p as [q|a _ b B]; cbn [each_coefficient]; rewrite horner_value, F, ?B; simpl; rewrite ?Q2R_whole; ring. Qed.

Lemma poly_mul_value p : forall q xs, poly_value xs (poly_mul p q) = poly_value xs p * poly_value xs q.
Proof.
  induction p as [c|a A b B]; intros q xs; cbn [poly_mul]; destruct (is_zero _ || is_zero q)%bool eqn:E;
    try (apply Bool.orb_true_iff in E as [E|E]; rewrite (is_zero_value _ _ E); simpl; rewrite Q2R_whole; ring).
  - apply poly_scale_value.
  - rewrite poly_add_value, horner_value, B, (each_coefficient_value _ _ _ _ (fun q => A q _)).
    simpl; rewrite Q2R_whole; ring.
Qed.

Lemma poly_power_value xs p n : poly_value xs (poly_power p n) = poly_value xs p ^ n.
Proof. induction n as [|n N]; simpl; [apply Q2R_whole|rewrite poly_mul_value, N; reflexivity]. Qed.

Inductive expr := Num (z : Z) | Over (p : positive) | X (k : nat) | Add (a b : expr) | Mul (a b : expr) | Pow (a : expr) (n : nat).
Fixpoint unknown (k : nat) (xs : list R) : R :=
  match k with O => hd 0 xs | S j => unknown j (tl xs) end.
Fixpoint expr_value (xs : list R) (e : expr) : R :=
  match e with
  | Num z => IZR z | Over p => / IZR (Zpos p) | X k => unknown k xs | Add a b => expr_value xs a + expr_value xs b
  | Mul a b => expr_value xs a * expr_value xs b | Pow a n => expr_value xs a ^ n
  end.
Fixpoint expanded (e : expr) : poly :=
  match e with
  | Num z => Constant (z # 1) | Over p => Constant (1 # p) | X k => poly_unknown k
  | Add a b => poly_add (expanded a) (expanded b) | Mul a b => poly_mul (expanded a) (expanded b)
  | Pow a n => poly_power (expanded a) n
  end.
Definition difference (a b : poly) : poly := poly_add a (poly_scale (-1 # 1) b).

Lemma expanded_value e xs : poly_value xs (expanded e) = expr_value xs e.
Proof.
  induction e as [z|p|k| | |]; simpl; rewrite ?poly_add_value, ?poly_mul_value, ?poly_power_value; try congruence.
  - apply Q2R_whole.
  - apply Rmult_1_l.
  - revert xs; induction k as [|k K]; intro; simpl; rewrite ?K, !Q2R_whole; ring.
Qed.

Lemma difference_value xs a b : poly_value xs (difference a b) = poly_value xs a - poly_value xs b.
Proof. unfold difference. rewrite poly_add_value, poly_scale_value, Q2R_whole. ring. Qed.

(* What is known of the first unknown, in terms of the later ones. Each kind allows it to be eliminated. *)
Inductive tie := Equals (e : expr) | Inverts (e : expr) | Squares (z : Z).
Fixpoint given_ties (ties : list tie) (xs : list R) (P : Prop) : Prop :=
  match ties with
  | [] => P
  | Equals e :: rest => hd 0 xs = expr_value (tl xs) e -> given_ties rest (tl xs) P
  | Inverts e :: rest => hd 0 xs * expr_value (tl xs) e = 1 -> given_ties rest (tl xs) P
  | Squares z :: rest => hd 0 xs * hd 0 xs = IZR z -> given_ties rest (tl xs) P
  end.
Fixpoint substituted (v p : poly) : poly :=
  match p with Constant _ => p | Horner a b => poly_add a (poly_mul v (substituted v b)) end.
Fixpoint cleared (f p : poly) : poly * poly :=
  match p with
  | Constant _ => (p, Constant 1)
  | Horner a b => if is_zero b then (a, Constant 1) else
      let (top, bottom) := cleared f b in let more := poly_mul f bottom in (poly_add (poly_mul a more) top, more)
  end.
Fixpoint even_and_odd (z : Z) (p : poly) : poly * poly :=
  match p with
  | Constant _ => (p, Constant 0)
  | Horner a b => let (even, odd) := even_and_odd z b in (poly_add a (poly_scale (z # 1) odd), even)
  end.
Fixpoint vanishes (ties : list tie) (p : poly) : bool :=
  match ties with
  | [] => is_zero p
  | Equals e :: rest => vanishes rest (substituted (expanded e) p)
  | Inverts e :: rest => vanishes rest (fst (cleared (expanded e) p))
  | Squares z :: rest => let (even, odd) := even_and_odd z p in vanishes rest even && vanishes rest odd
  end.

Lemma substituted_value xs v p : hd 0 xs = poly_value (tl xs) v -> poly_value (tl xs) (substituted v p) = poly_value xs p.
Proof. intro E. induction p as [|a _ b B]; simpl; [|rewrite poly_add_value, poly_mul_value, B, E]; reflexivity. Qed.

Lemma cleared_value xs f p : hd 0 xs * poly_value (tl xs) f = 1 ->
  let (top, bottom) := cleared f p in
  poly_value (tl xs) bottom <> 0 /\ poly_value (tl xs) top = poly_value xs p * poly_value (tl xs) bottom.
Proof.
  intro E. induction p as [|a _ b B]; simpl; [|destruct (is_zero b) eqn:Zero; [rewrite (is_zero_value _ _ Zero)|]];
    try (simpl; rewrite Q2R_whole; lra).
  destruct (cleared f b) as [top bottom], B as [Bottom Top]. rewrite poly_add_value, !poly_mul_value, Top. split.
  - apply Rmult_integral_contrapositive_currified; [intro F; rewrite F in E; lra|exact Bottom].
  - ring [E].
Qed.

Lemma even_and_odd_value xs z p : hd 0 xs * hd 0 xs = IZR z ->
  let (even, odd) := even_and_odd z p in poly_value xs p = poly_value (tl xs) even + hd 0 xs * poly_value (tl xs) odd.
Proof.
  intro E. induction p as [|a _ b B]; simpl; [|destruct (even_and_odd z b); rewrite poly_add_value, poly_scale_value, B];
    rewrite Q2R_whole, <- ?E; ring.
Qed.

Lemma given_ties_used ties : forall xs (P : Prop),
  ((forall p, vanishes ties p = true -> poly_value xs p = 0) -> P) -> given_ties ties xs P.
Proof.
  induction ties as [|[e|e|z] rest Rest]; intros xs P Use; simpl; [exact (Use (is_zero_value xs))|..];
    intro E; apply Rest; intro Later; apply Use; simpl; intros p V; try rewrite <- expanded_value in E.
  - rewrite <- (substituted_value _ _ _ E). exact (Later _ V).
  - apply (cleared_value _ _ p) in E. destruct (cleared (expanded e) p), E as [Bottom Top].
    apply Later in V. simpl in V. rewrite Top in V. apply Rmult_integral in V. tauto.
  - apply (even_and_odd_value _ _ p) in E. destruct (even_and_odd z p).
    apply andb_prop in V as [Even Odd]. rewrite E, (Later _ Even), (Later _ Odd). ring.
Qed.

(* A witness is arithmetic on facts. It has a value and a set of possible signs. *)
Inductive witness :=
  Given (s : signs) (a b : expr) | Any (e : expr) | Ratio (z : Z) (p : positive)
  | Both (v w : witness) | By (v w : witness) | Raised (w : witness) (n : nat).
Fixpoint given_facts (w : witness) (xs : list R) (P : Prop) : Prop :=
  match w with
  | Given s a b => holds s (expr_value xs a) (expr_value xs b) -> P
  | Any _ | Ratio _ _ => P
  | Both v w | By v w => given_facts v xs (given_facts w xs P)
  | Raised w _ => given_facts w xs P
  end.
Fixpoint witness_poly (w : witness) : poly :=
  match w with
  | Given _ a b => difference (expanded a) (expanded b) | Any e => expanded e | Ratio z p => Constant (z # p)
  | Both v w => poly_add (witness_poly v) (witness_poly w) | By v w => poly_mul (witness_poly v) (witness_poly w)
  | Raised w n => poly_power (witness_poly w) n
  end.
Fixpoint witness_signs (w : witness) : signs :=
  match w with
  | Given s _ _ => s | Any _ => Signs true true true
  | Ratio Z0 _ => EQ | Ratio (Zpos _) _ => GT | Ratio (Zneg _) _ => LT
  | Both v w => plus_signs (witness_signs v) (witness_signs w) | By v w => times_signs (witness_signs v) (witness_signs w)
  | Raised w n => power_signs (witness_signs w) n
  end.

Lemma given_facts_used xs w : forall P : Prop,
  (has (witness_signs w) (poly_value xs (witness_poly w)) -> P) -> given_facts w xs P.
Proof.
  induction w as [s a b|e|z p|v V w W|v V w W|w W n]; intros P Use; cbn [given_facts witness_poly] in *.
  - intro H. apply Use. rewrite difference_value, !expanded_value. apply holds_has, H.
  - apply Use. unfold has; simpl. pose proof (Rtotal_order (poly_value xs (expanded e)) 0). tauto.
  - apply Use. assert (0 < / IZR (Zpos p)) by (apply Rinv_0_lt_compat, IZR_lt; reflexivity).
    simpl; unfold Q2R; simpl. destruct z as [|z|z]; [right; left|right; right|left]; (split; [|reflexivity]).
    + apply Rmult_0_l.
    + pose proof (IZR_lt 0 (Zpos z) eq_refl). nra.
    + pose proof (IZR_lt (Zneg z) 0 eq_refl). nra.
  - apply V; intro; apply W; intro; apply Use. rewrite poly_add_value. apply has_plus; assumption.
  - apply V; intro; apply W; intro; apply Use. rewrite poly_mul_value. apply has_times; assumption.
  - apply W; intro; apply Use. rewrite poly_power_value. apply has_power; assumption.
Qed.

(* The one rule of arithmetic: a relation holds if a witness with the right sign equals its left side minus its right. *)
Lemma arithmetic ties w s a b :
  (implies (witness_signs w) s && vanishes ties (difference (witness_poly w) (difference (expanded a) (expanded b))))%bool = true ->
  forall xs, given_ties ties xs (given_facts w xs (holds s (expr_value xs a) (expr_value xs b))).
Proof.
  intros [Sign Equal]%andb_prop xs. apply given_ties_used; intro Zero. apply given_facts_used; intro Has.
  apply Zero in Equal. rewrite !difference_value, !expanded_value in Equal.
  apply has_holds. rewrite <- (Rminus_diag_uniq _ _ Equal). exact (has_implied _ _ _ Sign Has).
Qed.
Ltac computed := vm_cast_no_check (eq_refl true).
Strategy expand [holds given_ties given_facts expr_value unknown hd tl].

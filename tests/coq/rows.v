(* Tactics that compare a statement at given parameters with a concrete LP. They need the vocabulary. *)
From Coq Require Import Qround.

(* Each step of the evaluation has a lemma, in which a closed real term has the value Q2R q. *)

Lemma number_is (z k : Z) : z = k -> IZR z = Q2R (k # 1).
Proof. intros ->. unfold Q2R. simpl. field. Qed.

Lemma reduced a q : a = Q2R q -> a = Q2R (Qred q).
Proof. intros ->. apply Qeq_eqR. symmetry. apply Qred_correct. Qed.

Lemma inverse_is q : Q2R (/ q) = / Q2R q.
Proof. rewrite RMicromega.Q2R_inv_ext. destruct (Qeq_bool q 0) eqn:Zero; [|reflexivity].
  apply Qeq_bool_eq, Qeq_eqR in Zero. rewrite Zero, RMicromega.Q2R_0. symmetry. apply Rinv_0.
Qed.

Lemma quotient_is p q : Q2R (p / q) = Q2R p / Q2R q.
Proof. unfold Qdiv. now rewrite Q2R_mult, inverse_is. Qed.

Lemma floor_is a q : a = Q2R q -> floor a = Qfloor q.
Proof.
  intros ->. unfold floor, Int_part. rewrite <- (up_tech (Q2R q) (Qfloor q)); [lia| |];
    rewrite (number_is _ _ eq_refl); [apply Qle_Rle, Qfloor_le|apply Qlt_Rlt, Qlt_floor].
Qed.

Lemma at_most_floor (k : Z) a : k <= a <-> (k <= floor a)%Z.
Proof.
  unfold floor. destruct (base_Int_part a). split; intro Below.
  - apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. lra.
  - apply IZR_le in Below. lra.
Qed.

Lemma in_integers (k : Z) first last : In k (integers first last) <-> first <= k <= last.
Proof.
  assert (Negated : first <= k <-> (- k)%Z <= - first) by (rewrite opp_IZR; lra).
  rewrite Negated, !at_most_floor. unfold integers. rewrite in_map_iff. split.
  - intros (place & <- & Inside%in_seq). lia.
  - exists (Z.to_nat (k + floor (- first))). rewrite in_seq. lia.
Qed.

Definition between (p q : Q) : list Z :=
  map (fun k => (Qceiling p + Z.of_nat k)%Z) (seq 0 (Z.to_nat (Qfloor q - Qceiling p + 1))).

Lemma integers_are a b p q : a = Q2R p -> b = Q2R q -> integers a b = between p q.
Proof.
  intros -> ->. unfold integers.
  now rewrite (floor_is _ q eq_refl), (floor_is _ _ (eq_sym (Q2R_opp p))).
Qed.

Lemma test_is less equal greater a b p q : a = Q2R p -> b = Q2R q ->
  test less equal greater a b = match (p ?= q)%Q with Lt => less | Eq => equal | Gt => greater end.
Proof.
  intros -> ->. unfold test.
  destruct (Qcompare_spec p q) as [Order%Qeq_eqR|Order%Qlt_Rlt|Order%Qlt_Rlt], total_order_T as [[|]|];
    reflexivity || lra.
Qed.

Lemma power_is a q n : a = Q2R q -> a ^ n = Q2R (nat_rect _ 1%Q (fun _ => Qmult q) n).
Proof. intros ->. induction n as [|n Fewer]; simpl; [lra|]. now rewrite Q2R_mult, Fewer. Qed.

(* The value stands in the proof term, since Ltac's "type of" would check the whole proof again. *)
Definition gives {T} (term value : T) (proof : term = value) := proof.

Ltac value_of proof := lazymatch proof with gives _ ?value _ => value end.
Ltac rational_of proof := lazymatch proof with gives _ (Q2R ?q) _ => q end.
Ltac head term := lazymatch term with ?f _ => head f | _ => term end.

Ltac is_variable name :=
  match goal with _ => let _ := match goal with _ => is_var name end in true | _ => false end.

Ltac computed term formula proof :=
  let value := eval cbv in formula in constr:(gives term value proof).

Ltac rational term formula proof :=
  let q := eval cbv in (Qred formula) in constr:(gives term (Q2R q) (reduced term formula proof)).

(* A proof that the term equals one in which every closed part is a numeral. Variables and roots remain. *)
Ltac evaluate term :=
  lazymatch term with
  | IZR ?z =>
      let Hz := evaluate_integer z in let k := value_of Hz in
      constr:(gives term (Q2R (k # 1)) (number_is z k Hz))
  | ?a + ?b => operation term Rplus Qplus Q2R_plus a b
  | ?a - ?b => operation term Rminus Qminus Q2R_minus a b
  | ?a * ?b => operation term Rmult Qmult Q2R_mult a b
  | ?a / ?b => operation term Rdiv Qdiv quotient_is a b
  | - ?a => function term Ropp Qopp Q2R_opp a
  | / ?a => function term Rinv Qinv inverse_is a
  | R1 => continue_with term 1 (eq_refl 1)
  | sqrt ?a => let Ha := evaluate a in congruent term sqrt Ha
  | ?a ^ ?n =>
      let Ha := evaluate a in let n := eval cbv in n in
      lazymatch value_of Ha with
      | Q2R ?q => rational term (nat_rect (fun _ => Q) 1%Q (fun _ => Qmult q) n) (power_is a q n Ha)
      | _ => congruent term (fun base => base ^ n) Ha
      end
  | powerRZ ?a ?z =>
      let Hz := evaluate_integer z in let k := value_of Hz in
      let next := eval cbv beta iota delta [powerRZ] in (powerRZ a k) in
      continue_with term next (f_equal (powerRZ a) Hz)
  | Sum ?first ?last ?f => over_range term Rplus 0 first last f
  | Product ?first ?last ?f => over_range term Rmult 1 first last f
  | if test ?less ?equal ?greater ?a ?b then ?yes else ?no =>
      let Ha := evaluate a in let p := rational_of Ha in
      let Hb := evaluate b in let q := rational_of Hb in
      let outcome := eval cbv in (match (p ?= q)%Q with Lt => less | Eq => equal | Gt => greater end) in
      let next := lazymatch outcome with true => yes | false => no end in
      continue_with term next
        (f_equal (fun holds : bool => if holds then yes else no) (test_is less equal greater a b p q Ha Hb))
  | first_terms ?initial ?rule ?count ?z =>
      let Hz := evaluate_integer z in let k := value_of Hz in
      let place := eval cbv in (Z.to_nat k) in
      (* Coq checks by conversion that this is what the definition gives. *)
      let by_rule := constr:(rule (first_terms initial rule place) k) in
      let next := eval cbv beta iota delta [nth] in (nth place initial by_rule) in
      continue_with term next (f_equal (first_terms initial rule count) Hz)
  | recurrence ?initial ?rule ?z =>
      let Hz := evaluate_integer z in let k := value_of Hz in
      continue_with term (first_terms initial rule (S (Z.to_nat k)) k) (f_equal (recurrence initial rule) Hz)
  | _ =>
      let name := head term in
      lazymatch is_variable name with
      | true => evaluate_indices term
      | false => let next := eval cbv beta delta [name] in term in continue_with term next (eq_refl term)
      end
  end
with evaluate_integer term :=
  lazymatch term with
  | floor ?a => let Ha := evaluate a in let q := rational_of Ha in computed term (Qfloor q) (floor_is a q Ha)
  | context [floor] =>
      lazymatch term with
      | ?f ?a ?b =>
          let Ha := evaluate_integer a in let j := value_of Ha in
          let Hb := evaluate_integer b in let k := value_of Hb in
          computed term (f j k) (f_equal2 f Ha Hb)
      | ?f ?a => let Ha := evaluate_integer a in let k := value_of Ha in computed term (f k) (f_equal f Ha)
      end
  | _ => computed term term (eq_refl term)
  end
with evaluate_indices term :=
  lazymatch term with
  | ?x ?z =>
      let Hx := evaluate_indices x in let y := value_of Hx in
      let Hz := evaluate_integer z in let k := value_of Hz in
      constr:(gives term (y k) (f_equal2 (fun block index => block index) Hx Hz))
  | _ => constr:(gives term term eq_refl)
  end
with operation term real exact agree a b :=
  let Ha := evaluate a in let u := value_of Ha in
  let Hb := evaluate b in let v := value_of Hb in
  lazymatch constr:((u, v)) with
  | (Q2R ?p, Q2R ?q) => rational term (exact p q) (eq_trans (f_equal2 real Ha Hb) (eq_sym (agree p q)))
  | _ => constr:(gives term (real u v) (f_equal2 real Ha Hb))
  end
with function term real exact agree a :=
  let Ha := evaluate a in
  lazymatch value_of Ha with
  | Q2R ?q => rational term (exact q) (eq_trans (f_equal real Ha) (eq_sym (agree q)))
  | _ => congruent term real Ha
  end
with congruent term f proof :=
  let u := value_of proof in let value := eval cbv beta in (f u) in
  constr:(gives term value (f_equal f proof))
with evaluate_range first last :=
  let Ha := evaluate first in let p := rational_of Ha in
  let Hb := evaluate last in let q := rational_of Hb in
  computed (integers first last) (between p q) (integers_are first last p q Ha Hb)
with over_range term combine neutral first last f :=
  let Hrange := evaluate_range first last in let range := value_of Hrange in
  let next := eval cbv beta iota delta [fold_right map] in (fold_right combine neutral (map f range)) in
  continue_with term next (f_equal (fun indices => fold_right combine neutral (map f indices)) Hrange)
with continue_with term next proof :=
  let Hnext := evaluate next in let value := value_of Hnext in
  constr:(gives term value (@eq_trans R term next value proof Hnext)).

Ltac evaluate_fact fact :=
  let both f step a b :=
    let Ha := step a in let u := value_of Ha in
    let Hb := step b in let v := value_of Hb in
    constr:(gives fact (f u v) (f_equal2 f Ha Hb)) in
  lazymatch fact with
  | True => constr:(gives True True eq_refl)
  | ~ ?P => let HP := evaluate_fact P in congruent fact not HP
  | ?P /\ ?Q => both and evaluate_fact P Q
  | ?relation ?a ?b => both relation evaluate a b
  end.

Lemma by_evaluation (P Q : Prop) : P = Q -> Q -> P.
Proof. now intros ->. Qed.

(* For an equation with one square root, which cancels. *)
Ltac with_a_root :=
  match goal with |- context [sqrt ?a] =>
    let Square := fresh in
    assert (Square : sqrt a * sqrt a = a) by (apply sqrt_sqrt; lra);
    set (root := sqrt a) in *; unfold Q2R in Square |- *; cbn [Qnum Qden] in Square |- *;
    rewrite Rinv_1, Rmult_1_r in Square; field [Square]
  end.

Ltac settle :=
  lazymatch goal with |- ?fact =>
    let proof := evaluate_fact fact in let plain := value_of proof in
    refine (by_evaluation fact plain proof _);
    first [solve [trivial | lra | with_a_root] | fail 1 "not shown:" plain]
  end.

(* The two lists are used up in step, so a row that is missing is noticed even if the others imply it. *)
Definition same_rows (stated concrete : list Prop) :=
  fold_right and True stated <-> fold_right and True concrete.

Lemma start_rows P concrete : same_rows [P] concrete -> P <-> fold_right and True concrete.
Proof. unfold same_rows. simpl. tauto. Qed.

Lemma no_row rest concrete : same_rows rest concrete -> same_rows (True :: rest) concrete.
Proof. unfold same_rows. simpl. tauto. Qed.

Lemma two_parts P Q rest concrete :
  same_rows (P :: Q :: rest) concrete -> same_rows ((P /\ Q) :: rest) concrete.
Proof. unfold same_rows. simpl. tauto. Qed.

Lemma each_index first last (row : Z -> Prop) range rest concrete : integers first last = range ->
  same_rows (map row range ++ rest) concrete ->
  same_rows ((forall k : Z, first <= k <= last -> row k) :: rest) concrete.
Proof.
  intros <-. unfold same_rows. intros <-. simpl. setoid_rewrite <- in_integers. rewrite <- Forall_forall.
  induction (integers first last); simpl; [rewrite Forall_nil_iff|rewrite Forall_cons_iff]; tauto.
Qed.

(* Asking for the same difference of the sides is stricter than equivalence, which allows a multiple. *)
Lemma one_row (relation : R -> R -> Prop) a b u v c d rest concrete :
  relation = Rle \/ relation = Rge \/ relation = eq -> a = u -> b = v -> u - v = c - d ->
  same_rows rest concrete -> same_rows (relation a b :: rest) (relation c d :: concrete).
Proof.
  unfold same_rows. simpl. intros Known -> -> Same ->. apply and_iff_compat_r.
  destruct Known as [-> | [-> | ->]]; lra.
Qed.

Lemma premise_holds (P Q : Prop) rest concrete : P ->
  same_rows (Q :: rest) concrete -> same_rows ((P -> Q) :: rest) concrete.
Proof. unfold same_rows. simpl. tauto. Qed.

Lemma premise_fails (P Q : Prop) rest concrete : ~ P ->
  same_rows rest concrete -> same_rows ((P -> Q) :: rest) concrete.
Proof. unfold same_rows. simpl. tauto. Qed.

Ltac next_row :=
  lazymatch goal with
  | |- same_rows [] [] => exact (iff_refl True)
  | |- same_rows (True :: ?rest) ?concrete => refine (no_row rest concrete _)
  | |- same_rows ((?P /\ ?Q) :: ?rest) ?concrete => refine (two_parts P Q rest concrete _)
  | |- same_rows ((forall k : Z, ?first <= IZR k <= ?last -> @?row k) :: ?rest) ?concrete =>
      let proof := evaluate_range first last in let range := value_of proof in
      refine (each_index first last row range rest concrete proof _); cbv beta iota delta [map app]
  | |- same_rows ((?P -> ?Q) :: ?rest) ?concrete =>
      first [refine (premise_holds P Q rest concrete _ _); [settle|]
            |refine (premise_fails P Q rest concrete _ _); [settle|]]
  | |- same_rows (?relation ?a ?b :: ?rest) (?relation ?c ?d :: ?concrete) =>
      let Ha := evaluate a in let u := value_of Ha in
      let Hb := evaluate b in let v := value_of Hb in
      refine (one_row relation a b u v c d rest concrete _ Ha Hb _ _);
      [auto | first [lra | fail 1 "the row" u relation v "is not" c relation d] |]
  | |- same_rows ?stated ?concrete => fail "the rows" stated "are not" concrete
  end.

Ltac remaining_rows := next_row; [> remaining_rows ..].

Ltac row_by_row := apply start_rows; remaining_rows.

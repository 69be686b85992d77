From Coq Require Import ZArith QArith Qreals Reals List Lia Lra.
Import ListNotations.
Open Scope R_scope.
Coercion IZR : Z >-> R.

(* The greatest integer that is at most a. It also brings an index or an exponent such as n / 2 into Z. *)
Definition floor (a : R) : Z := Int_part a.

(* The integers from first to last. There are none if last < first. *)
Definition integers (first last : R) : list Z :=
  let start := (- floor (- first))%Z in
  map (fun k => (start + Z.of_nat k)%Z) (seq 0 (Z.to_nat (floor last - start + 1)%Z)).

Definition Sum (first last : R) (term : Z -> R) : R := fold_right Rplus 0 (map term (integers first last)).

Definition Product (first last : R) (term : Z -> R) : R := fold_right Rmult 1 (map term (integers first last)).

(* A power whose exponent is any integer. *)
Notation "a ** n" := (powerRZ a n) (at level 30, right associativity) : R_scope.

(* Comparisons that can stand after "if". *)
Definition test (less equal greater : bool) (a b : R) : bool :=
  match total_order_T a b with inleft (left _) => less | inleft (right _) => equal | inright _ => greater end.

Notation "a <? b" := (test true false false a b) (at level 70, no associativity) : R_scope.

Notation "a <=? b" := (test true true false a b) (at level 70, no associativity) : R_scope.

Notation "a =? b" := (test false true false a b) (at level 70, no associativity) : R_scope.

Notation "a <>? b" := (test true false true a b) (at level 70, no associativity) : R_scope.

Notation "a >=? b" := (test false true true a b) (at level 70, no associativity) : R_scope.

Notation "a >? b" := (test false false true a b) (at level 70, no associativity) : R_scope.

(* The sequence that begins at index 0 with the initial values, and whose later terms follow from the earlier
   ones by the rule. *)
Fixpoint first_terms (initial : list R) (rule : (Z -> R) -> Z -> R) (count : nat) (k : Z) : R :=
  match count with
  | O => 0
  | S fewer => if (k =? Z.of_nat fewer)%Z then nth fewer initial (rule (first_terms initial rule fewer) k)
               else first_terms initial rule fewer k
  end.
Definition recurrence initial rule (k : Z) : R := first_terms initial rule (S (Z.to_nat k)) k.

(** * What shows that the statements of Spec.v are not true for an empty reason

    Like Spec.v, this file holds no proofs. That the algorithms can step and stop is part of the statements. Here are
    the two other ways to say nothing: a premise that too few instances meet, and a conclusion that anything meets. *)

From Fairproof Require Export Spec.

(** Every table of non-negative values is an additive instance. *)
Definition every_additive_instance : Prop := forall agents goods (w : nat -> nat -> R),
  (1 <= agents)%nat -> (forall i g, 0 <= w i g) ->
  exists inst : instance, n = agents /\ m = goods /\ additive /\ forall i g, good g -> v i {[g]} = w i g.

(** Every tuple of monotone, subadditive functions on the sets of goods is a subadditive instance. *)
Definition every_subadditive_instance : Prop := forall agents goods (w : nat -> set -> R),
  let of_goods S := forall g, g ∈ S -> (g < goods)%nat in
  (1 <= agents)%nat -> (forall i, w i ∅ = 0) ->
  (forall i S T, of_goods T -> S ⊆ T -> w i S <= w i T) ->
  (forall i S T, of_goods S -> of_goods T -> w i (S ∪ T) <= w i S + w i T) ->
  exists inst : instance, n = agents /\ m = goods /\ subadditive /\ forall i S, of_goods S -> v i S = w i S.

(** Two agents value each of five goods at 1. One holds one good, the other three, and one is left over. Each property
    then fails, or has at best the factor that the paper's definition gives. The largest product is 6, against 3. *)
Definition five_goods : instance :=
  {| n := 2; m := 5; v := fun _ S => INR (count 5 (fun g => N.testbit S (N.of_nat g))) |}.
Definition lopsided : bundles := fun i => if i =? 0 then {[0]} else {[1]} ∪ {[2]} ∪ {[3]}.

Definition every_property_can_fail : Prop := let inst := five_goods in
  allocation lopsided /\ ~ complete lopsided /\ ~ ef1 lopsided /\ ~ mnw_plus lopsided /\
  (forall f, efx f lopsided -> f <= 1 / 2) /\
  (forall f, pmms f lopsided -> f <= 1 / 2) /\
  (forall f, gmms f lopsided -> f <= 1 / 2) /\
  (forall β, mnw β lopsided -> β ^ 2 <= 3 / 6) /\
  (forall γ, separated γ lopsided -> γ >= 1).

Definition not_vacuous : Prop := every_additive_instance /\ every_subadditive_instance /\ every_property_can_fail.

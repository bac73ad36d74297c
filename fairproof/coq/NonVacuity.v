(** * The proofs for NonVacuitySpec.v *)

From Fairproof Require Export Sets NonVacuitySpec.

Fixpoint row_sum (row : nat -> R) (S : set) (k : nat) : R :=
  match k with O => 0 | Datatypes.S g => row_sum row S g + if mem g S then row g else 0 end.

Ltac by_membership := repeat match goal with |- context [mem ?g ?S] => destruct (mem_spec g S) end;
  try lra; exfalso; sets.

Lemma row_sum_single row g k : row_sum row {[g]} k = if g <? k then row g else 0.
Proof.
  induction k as [| k IH]; [easy |]. cbn [row_sum]. rewrite IH.
  destruct (mem_spec k {[g]}) as [E | E]; rewrite in_single in E;
    destruct (Nat.ltb_spec g k), (Nat.ltb_spec g (S k)); lia || (subst; lra).
Qed.

Lemma additive_instances : every_additive_instance.
Proof.
  intros agents goods w Hn Hw. exists {| n := agents; m := goods; v := fun i S => row_sum (w i) S goods |}.
  repeat split; simpl; [easy | | intros S T HST | intros i S T _ HST |].
  1-2: clear H.
  1-3: induction goods as [| g IH]; cbn [row_sum]; [lra | specialize (Hw i g); by_membership].
  intros i g Hg%Nat.ltb_lt. now rewrite row_sum_single, Hg.
Qed.

Lemma subadditive_instances : every_subadditive_instance.
Proof.
  intros agents goods w of_goods Hn Hempty Hle Hcover. pose (cut S := collect goods (fun g => mem g S)).
  assert (Hcut : forall S g, g ∈ cut S <-> (g < goods)%nat /\ g ∈ S) by (intros; apply in_collect).
  assert (Hgoods : forall S, of_goods (cut S)) by now intros S g ?%Hcut.
  assert (Hsame : forall S, of_goods S -> cut S = S) by (intros S H; apply set_ext; intros g; rewrite Hcut; intuition).
  exists {| n := agents; m := goods; v := fun i S => w i (cut S) |}. repeat split; simpl; [easy | | | |].
  - rewrite Hsame; [easy | now intros g ?%in_empty].
  - intros S T HST. apply Hle; [easy |]. intros g. rewrite !Hcut. intuition.
  - intros i S T _. replace (cut (S ∪ T)) with (cut S ∪ cut T); [now apply Hcover |].
    apply set_ext. intros g. rewrite in_union, !Hcut, in_union. tauto.
  - intros i S H. now rewrite Hsame.
Qed.

Section FiveGoods.
Local Existing Instance five_goods.

Definition two_bundles (S T : set) : bundles := fun i => if i =? 0 then S else T.
Let even := two_bundles ({[0]} ∪ {[1]}) ({[2]} ∪ {[3]} ∪ {[4]}).
Let halves := two_bundles ({[0]} ∪ {[1]}) ({[2]} ∪ {[3]}).

Ltac members := rewrite ?in_union, ?in_single.

Lemma two_disjoint S T : disjoint S T ->
  forall i j, (i < 2)%nat -> (j < 2)%nat -> i <> j -> disjoint (two_bundles S T i) (two_bundles S T j).
Proof. intros H [| [| i]] [| [| j]]; try lia; auto using disjoint_sym. Qed.

Lemma both_allocations : allocation lopsided /\ allocation even.
Proof.
  split; (split; [intros [| i] g _ | apply two_disjoint; intros g]);
    cbv [lopsided even two_bundles Nat.eqb m five_goods]; members; lia.
Qed.

Lemma left_over : unallocated lopsided 4.
Proof. split; [simpl; lia | now intros [| i] _]. Qed.

Local Transparent single union without.

Lemma half_of_the_share f S : S = lopsided 0%nat ∪ lopsided 1%nat ->
  covers_share (v 0 (lopsided 0%nat)) f 0 2 S -> f <= 1 / 2.
Proof.
  intros -> H. destruct (H halves) as ([| p] & _ & Hp); [| simpl in Hp; lra ..].
  split; [| apply two_disjoint; intros g; members; lia].
  intros g. change (lopsided 0%nat ∪ lopsided 1%nat) with (halves 0%nat ∪ halves 1%nat). rewrite in_union. split.
  - intros [Hg | Hg]; [exists 0%nat | exists 1%nat]; auto.
  - intros ([| p] & _ & Hg); auto.
Qed.

Lemma properties_can_fail : every_property_can_fail.
Proof.
  destruct both_allocations as [Hlopsided Heven].
  assert (H0 : agent 0) by (simpl; lia). assert (H1 : agent 1) by (simpl; lia).
  split; [easy |]. repeat split.
  - intros [_ H]. exact (H _ left_over).
  - intros H. destruct (H _ _ H0 H1) as (g & Hg & Hv); [easy |]. revert Hg. cbv [lopsided Nat.eqb]. members.
    intros [[-> | ->] | ->]; simpl in Hv; lra.
  - intros [_ H]. apply (H _ Heven). right. unfold served, served_nash. simpl.
    repeat match goal with |- context [is_positive ?x] => destruct (is_positive_spec x); [| lra] end. split; [easy | lra].
  - intros f H. specialize (H _ _ 1%nat H0 H1 eq_refl). simpl in H. lra.
  - intros f H. eapply half_of_the_share; [reflexivity | now apply H].
  - intros f H. apply (half_of_the_share f (goods_of lopsided [0; 1]%nat) eq_refl), (H [0; 1]%nat); [| | now left].
    + apply (seq_NoDup 2 0).
    + now intros j [<- | [<- | []]].
  - intros β H. specialize (H _ Heven). unfold keeps, nash in H. simpl in *. lra.
  - intros γ H. specialize (H _ _ H0 left_over). simpl in H. lra.
Qed.

End FiveGoods.

Theorem non_vacuity : not_vacuous.
Proof. exact (conj additive_instances (conj subadditive_instances properties_can_fail)). Qed.

"""Rules with witnesses, as a user would write them."""

MAJORITY = """(rewrite ((R a s) (R b s) (R c s))
  ((T d) (T (negate (product d a b))) (T (negate (product d a c))) (T (product d b c)) (R a (* 2 s))
   (T (negate (product d b c))) (T (product d a c)) (T (product d a b)) (T (negate d)) (R (product a b c) s))
  :when ((commutes a b c) (anticommutes a d) (anticommutes b d) (anticommutes c d)) :name "mine")"""
_SUM = "(R (product a b c) s)"
SUM_FIRST = MAJORITY.replace(f" {_SUM})", ")").replace("((T d)", f"({_SUM} (T d)")
# A rotation by three times the angle is one by the angle, and one by twice that.
RELATED = MAJORITY.replace("((R a s) (R b s) (R c s))", "((R a (* 3 s)) (R b s) (R c s))").replace(
    _SUM, f"{_SUM} (R a (* 2 s))"
)
# Three rotations and their sum's inverse are one rotation.
FOUR = MAJORITY.replace("(R c s))\n", "(R c s) (R (negate (product a b c)) s))\n").replace(f" {_SUM})", ")")
# Two T gates about one axis are a Clifford, here spelled with two axes that anticommute.
TWO_WITNESSES = """(rewrite ((T a) (T a)) ((S d) (S e) (S (negate e)) (S (negate d)) (S a))
  :when ((commutes a d) (commutes a e) (anticommutes d e)) :name "mine")"""
PADDING = '(rewrite ((T a)) ((T a) (T d) (T (negate d))) :when ((anticommutes a d)) :name "mine")'
# The majority rule for T gates, which gains only where its own T gates cancel.
FOR_T = """(rewrite ((T a) (T b) (T c))
  ((T d) (T (negate (product d a b))) (T (negate (product d a c))) (T (product d b c)) (S a)
   (T (negate (product d b c))) (T (product d a c)) (T (product d a b)) (T (negate d)) (T (product a b c)))
  :when ((commutes a b c) (anticommutes a d) (anticommutes b d) (anticommutes c d)) :name "mine")"""


def rule_file(folder, text):
    path = folder / "mine.egg"
    path.write_text(f"; mcr-egraph rules 3\n{text}\n")
    return path

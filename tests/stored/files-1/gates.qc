.v a b c d
.i a b c
BEGIN
H d
Z a b d
Zd a c d
H d
Y a
T a
tof a b c
P* b
swap a d
t3 d b c
T* c
Z c d
t2 a b
cnot a b d
END

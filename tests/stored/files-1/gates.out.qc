.v a b c d
.i a b c

BEGIN
H d
tof b d
X d
X b
tof b d
tof d b
P* b
P c
tof c b
X a
Z a
tof b a
T* d
tof a d
T* d
tof b d
T* a
H a
P* a
tof c a
T* d
H d
P* d
tof d a
P* a
H d
P* d
T d
tof c d
P* d
T b
H b
T* b
tof d b
T* b
tof c b
T a
tof b a
P* a
T a
tof d a
T a
tof c a
P* a
H d
END

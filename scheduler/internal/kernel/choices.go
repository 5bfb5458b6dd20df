package kernel

// ChosenBack reports whether a port's From is no port, or one whose From is that port.
// It makes one branch of the two.
func (t *Tops) ChosenBack(port int, other *Tops) bool {
	return chosenBack(t.store.from[port&portMask], int32(port), other.store)
}

func chosenBack(from, port int32, theirs *topsStore) bool {
	return (theirs.from[from&portMask]^port)&^(from>>31) == 0
}

// FirstNotChosenBack returns the first of the ports for which ChosenBack fails, or -1.
func (t *Tops) FirstNotChosenBack(ports []int32, other *Tops) int {
	mine, theirs := t.store, other.store
	for _, port := range ports {
		if !chosenBack(mine.from[port&portMask], port, theirs) {
			return int(port)
		}
	}
	return -1
}

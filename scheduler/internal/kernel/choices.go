package kernel

// FirstNotChosenBack returns the first of the ports whose From is a port that has another From, or -1.
func (t *Tops) FirstNotChosenBack(ports []int32, other *Tops) int32 {
	mine, theirs := t.store, other.store
	for _, port := range ports {
		if from := mine.from[port&portMask]; namesAnother(from, theirs.from[from&portMask], port) {
			return port
		}
	}
	return -1
}

// namesAnother is from >= 0 && itsFrom != port, with one branch in place of two.
func namesAnother(from, itsFrom, port int32) bool { return (itsFrom^port)&^(from>>31) != 0 }

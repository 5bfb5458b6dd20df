package bitset

// Transpose swaps the rows and columns of a square of bits, with a word for each
// row. Its size is a power of two up to 64. It swaps the two quarters off the
// diagonal, then those of each quarter, and so on.
func Transpose(rows []uint64) {
	low := uint64(1)<<(len(rows)/2) - 1 // the columns of each left quarter
	for half := len(rows) / 2; half > 0; half /= 2 {
		for k := 0; k < len(rows); k = (k + half + 1) &^ half {
			upper, lower := rows[k], rows[k+half]
			differ := (upper>>(half&63) ^ lower) & low
			rows[k], rows[k+half] = upper^differ<<(half&63), lower^differ
		}
		low ^= low << (half / 2)
	}
}

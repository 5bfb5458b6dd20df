package report

import "slices"

// keyFigure names the figure that shows most points by the main criterion,
// those of the most uneven ranking among them. Failing that it is the first.
func (s *study) keyFigure(drawn []*sketch) string {
	contests := s.contests()
	if len(drawn) == 0 || len(contests) == 0 {
		return ""
	}
	main := widest(byCriterion(contests)[0])
	if lossy := filter(contests, func(c contest) bool { return c.by == byLoss }); main.by == byDelay && len(lossy) > 0 {
		main = widest(lossy) // a study of buffers, of which only the small ones drop cells
	}
	merit := func(k *sketch) []int {
		if k.metric != main.by.metric().file {
			return nil
		}
		about := filter(k.points, func(p *point) bool { return p.setting == main.points[0].setting })
		return []int{min(len(about), 1), len(k.points)}
	}
	return slices.MaxFunc(drawn, func(a, b *sketch) int { return slices.Compare(merit(a), merit(b)) }).name()
}

func (c criterion) metric() metric {
	return map[criterion]metric{byDelay: meanDelay, byCompletion: meanFCT, byLoss: loss, byThroughput: throughput, byMakespan: makespanRatio}[c]
}

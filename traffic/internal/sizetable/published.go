package sizetable

// Published has the built-in tables, in bytes. They are points on the measured
// distributions, as the field's simulators have come to use them.
var Published = map[string]Table{
	// Alizadeh et al., "Data Center TCP (DCTCP)", SIGCOMM 2010, as in pFabric.
	"websearch": {Points: []Point{
		{4e3, 0}, {10e3, 0.15}, {20e3, 0.2}, {30e3, 0.3}, {50e3, 0.4}, {80e3, 0.53},
		{200e3, 0.6}, {1e6, 0.7}, {2e6, 0.8}, {5e6, 0.9}, {10e6, 0.97}, {30e6, 1},
	}},
	// Greenberg et al., "VL2", SIGCOMM 2009, as in pFabric, which counts packets of 1460 bytes.
	"datamining": Table{Points: []Point{
		{1, 0.5}, {2, 0.6}, {3, 0.7}, {7, 0.8}, {267, 0.9}, {2107, 0.95}, {66667, 0.99}, {666667, 1},
	}}.Scaled(1460, 1),
	// Roy et al., "Inside the Social Network's (Datacenter) Network", SIGCOMM 2015, as in HPCC.
	"hadoop": {Points: []Point{
		{0, 0}, {100, 0.01}, {200, 0.02}, {300, 0.05}, {350, 0.15}, {400, 0.2}, {500, 0.3}, {600, 0.4}, {700, 0.5}, {1e3, 0.6},
		{2e3, 0.67}, {7e3, 0.7}, {30e3, 0.72}, {50e3, 0.82}, {80e3, 0.87}, {120e3, 0.9}, {300e3, 0.95}, {1e6, 0.975}, {2e6, 0.99}, {10e6, 1},
	}},
}

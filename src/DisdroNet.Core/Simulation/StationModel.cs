using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Simulation;

/// <summary>The whole truth about a simulated station. Start from <see cref="Ideal"/> or <see cref="Field"/>, and change it with <c>with</c>.</summary>
/// <param name="Station">
/// What its operator states. The simulation obeys the altitude, the sensor's area, beam and dead time, and the gauge's tip depth and time;
/// it has no gauge where this has none. To misstate one of these, calibrate with a changed copy.
/// </param>
/// <param name="Seed">Decides which drops each instrument catches, and its noise.</param>
public sealed record StationModel(Station Station, SensorBehaviour Sensor, IRainfall Rainfall, int Seed)
{
    private static readonly TimeSpan LongestDrought = TimeSpan.FromDays(100);
    private static readonly TimeSpan Aftermath = TimeSpan.FromMinutes(1);

    public DateTime Start { get; init; } = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    internal TrueFallSpeed FallSpeed { get; init; } = TrueFallSpeed.GunnKinzer1949;

    public GaugeBehaviour Gauge { get; init; } = new();

    /// <summary>Null where the station has none.</summary>
    public LaserBehaviour? Laser { get; init; } = new();

    /// <summary>Null where the station has none.</summary>
    public RadarBehaviour? Radar { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>Whether it records the wind and the temperature every minute.</summary>
    public bool LogsWeather { get; init; }

    /// <summary>A station at which every assumption of Lane et al. (2014) holds. The seed draws its law and its rain.</summary>
    public static StationModel Ideal(int seed)
    {
        var chance = Chance.Of(seed, "law");
        var law = new PowerLaw(chance.For(0).Between(3e-7, 1e-6), chance.For(1).Between(0.8, 1.25));
        var station = new Station($"simulated-{(uint)seed}", new Sensor(58e-4))
        {
            Gauge = new Gauge(0.254e-3) { ScaleUncertainty = 0 },
            Extinction = new ExtinctionMeter { Efficiency = 2, ScaleUncertainty = 0 },
            FallSpeed = FallSpeedLaw.AtlasUlbrich1977,
        };
        return new StationModel(station, new SensorBehaviour(new PowerLawResponse(law)), new SyntheticRainfall(seed), seed)
        {
            FallSpeed = TrueFallSpeed.Lane2014,
        };
    }

    /// <summary>
    /// A station with the flaws of real ones: measured fall speeds, scatter, a threshold, dead time, tipping loss, noise,
    /// and scale errors that the seed draws from the uncertainties that the station states.
    /// </summary>
    public static StationModel Field(int seed)
    {
        var (ideal, chance) = (Ideal(seed), Chance.Of(seed, "scales"));
        var gauge = new Gauge(0.254e-3) { TipTime = TimeSpan.FromSeconds(0.4), ScaleUncertainty = 0.01 };
        var laser = new ExtinctionMeter { Efficiency = 2, ScaleUncertainty = 0.05 };
        return ideal with
        {
            Station = ideal.Station with
            {
                Sensor = ideal.Station.Sensor with { DeadTime = TimeSpan.FromMilliseconds(5) },
                Gauge = gauge,
                Extinction = laser,
                FallSpeed = FallSpeedLaw.Beard1976,
            },
            FallSpeed = TrueFallSpeed.GunnKinzer1949,
            Sensor = ideal.Sensor with { Scatter = 0.1, ThresholdDiameterM = 0.3e-3 },
            Gauge = new GaugeBehaviour { Scale = 1 + gauge.ScaleUncertainty * chance.For(0).Normal },
            Laser = new LaserBehaviour { Scale = 1 + laser.ScaleUncertainty * chance.For(1).Normal, RelativeNoise = 0.03, NoisePerM = 1e-5 },
        };
    }

    /// <summary>This station with a sensor that responds to momentum.</summary>
    public StationModel WithMomentumSensor() => this with { Sensor = Sensor with { Response = new MomentumResponse() } };

    /// <summary>This station with a sensor that reports minute counts in 20 classes, and reads sizes up to about 15% off.</summary>
    public StationModel WithClassSensor()
    {
        static double Edge(int index) => Math.Round(0.31 * Math.Pow(5.6 / 0.31, index / 20.0), 3) / 1000;

        var chance = Chance.Of(Seed, "classes");
        var (gamma, trueAtOneMm) = (chance.For(0).Between(0.95, 1.05), 1e-3 * chance.For(1).Between(0.9, 1.1));
        var law = new PowerLaw(Drop.VolumeOf(trueAtOneMm) / Math.Pow(SizeClass.AmplitudeOf(1e-3), gamma), gamma);
        SizeClass[] classes = [.. Enumerable.Range(0, 20).Select(i => new SizeClass(Edge(i), Edge(i + 1)))];
        return this with { Sensor = Sensor with { Response = new PowerLawResponse(law), Classes = classes } };
    }

    /// <summary>The law that a calibration should find: the median amplitude of a drop, with the gain of that time.</summary>
    public double TrueAmplitudeOf(double diameterM, DateTime time) => GainAt(time) * Sensor.Response.AmplitudeOf(diameterM, Station.AltitudeM);

    /// <summary>The same as Eq. 8; null where the response is no power law.</summary>
    public PowerLaw? TrueLawAt(DateTime time) =>
        Sensor.Response is PowerLawResponse { Law: var law } ? law with { A = law.A / Math.Pow(GainAt(time), law.Gamma) } : null;

    /// <summary>When this much rain has fallen since the start.</summary>
    /// <exception cref="InvalidOperationException">The rain stops before that.</exception>
    public DateTime TimeOfDepth(double depthM)
    {
        var (rain, lastWet) = (new RainStep(this), Start);
        for (var fallen = 0.0; fallen < depthM; fallen += rain.RainRateMPerS * RainStep.Seconds)
        {
            rain.MoveNext();
            lastWet = rain.IsDry ? lastWet : rain.To;
            if (rain.To - lastWet > LongestDrought)
            {
                throw new InvalidOperationException($"The rain stops after {fallen * 1e3:0.#} mm.");
            }
        }

        return rain.To;
    }

    /// <summary>The time in which the rain goes from one depth to another, for placing a fault.</summary>
    public Period PeriodOfDepths(double fromM, double toM) => new(TimeOfDepth(fromM), TimeOfDepth(toM));

    /// <summary>All that the station records until just after this much rain has fallen.</summary>
    public Observations Observe(double depthM) => new StationSimulator(this).Advance(TimeOfDepth(depthM) + Aftermath);

    internal double GainAt(DateTime time) =>
        FaultsAt<GainChange>(time).Aggregate(Sensor.Gain * Math.Exp(Sensor.GainDriftPerDay * (time - Start).TotalDays), (gain, change) => gain * change.Factor);

    internal IEnumerable<T> FaultsAt<T>(DateTime time)
        where T : Fault => Faults.Count == 0 ? [] : Faults.OfType<T>().Where(fault => fault.Period.Contains(time));
}

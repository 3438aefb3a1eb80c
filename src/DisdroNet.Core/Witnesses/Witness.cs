using DisdroNet.Core.Network;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>A station's instruments as depths of rain, at an offset in metres from the station that is judged. Either is null where it has never reported.</summary>
internal sealed record Witness(string Id, Horizontal Offset, Track? Sensor, Track? Gauge)
{
    /// <summary>An uncalibrated sensor takes its scale from another instrument once they have shared this much rain. A judgement.</summary>
    private const double LeastSharedM = 2e-3;

    /// <summary>Until then, its water is taken to come in drops of this size: the usual mass-weighted diameter in rain of a few mm/h.</summary>
    private const double UsualDiameterM = 1.3e-3;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    public double DistanceM => Math.Sqrt(Offset.Squared);

    public DateTime? InTouchSince { get; init; }

    /// <summary>The station first, then its neighbours. Times that the station or a neighbour cannot speak for are left out of that neighbour's rain.</summary>
    public static List<Witness> AllOf(RainLog station, IReadOnlyList<(RainLog Log, Horizontal Offset)> neighbours)
    {
        (RainLog Log, Horizontal Offset)[] all = [(station, default), .. neighbours];
        Period[] unfit = [.. all.SelectMany(other => other.Log.Frost), .. station.Station.Exclusions];
        var raw = all.Select(other => Of(other.Log, other.Offset, new PeriodSet(unfit.Concat(other.Log.Station.Exclusions)))).ToList();
        var scaled = raw.SelectMany((witness, i) => new[] { witness.Gauge, all[i].Log.Law is null ? null : witness.Sensor }).OfType<Track>().ToList();
        return
        [
            .. raw.Select((witness, i) => witness.Sensor is { } sensor && all[i].Log.Law is null
                ? witness with { Sensor = sensor.Scaled(ScaleFrom(sensor, witness.Gauge is { } own ? [own, .. scaled] : scaled) ?? UsualScaleOf(all[i].Log)) }
                : witness),
        ];
    }

    /// <summary>As "'a', 'b' and 'c'".</summary>
    public static string Names(IEnumerable<Witness> witnesses) =>
        witnesses.Select(witness => $"'{witness.Id}'").ToArray() is [_, .., var last] and var names
            ? $"{string.Join(", ", names[..^1])} and {last}"
            : $"'{witnesses.Single().Id}'";

    private static Witness Of(RainLog log, Horizontal offset, PeriodSet unfit)
    {
        var steps = log.Steps.ToArray().Where(step => !unfit.Overlaps(new Period(step.Time, step.Time + WetStep.Length))).ToList();
        var (station, (a, gamma)) = (log.Station, log.Law ?? new(1, 1));
        var installed = station.SensorSwaps.Where(swap => swap < log.SensorUntil).Append(log.From).Max();

        // Eq. W1.
        var drops = steps.Where(step => step.Signal > 0 && step.Time >= installed)
            .Select(step => new Sample(step.Time, a * step.Signal * Math.Exp((gamma - 1) * step.MeanLogAmplitude) / station.Sensor.AreaM2));
        var tips = steps.Where(step => step.Tips > 0 || step.TotalsM > 0)
            .Select(step => new Sample(step.Time - log.GaugeClockAhead, step.Tips * station.Gauge!.TipDepthM + step.TotalsM));
        return new Witness(
            station.Id,
            offset,
            log.SensorUntil is { } sensed ? new Track(drops, new Period(installed, sensed)) : null,
            (station.Gauge, log.GaugeUntil) is ({ } gauge, { } gauged) ? new Track(tips, new Period(log.From, gauged)) { ResolutionM = gauge.TipDepthM } : null)
        {
            InTouchSince = log.InTouchSince,
        };
    }

    // From the first instrument that was wet in enough of the same hours.
    private static double? ScaleFrom(Track sensor, IEnumerable<Track> others)
    {
        var hours = sensor.Steps.Slots(Hour).Select(hour => new Period(hour.Start, hour.Start + Hour)).ToList();
        return others.Select(other =>
        {
            var shared = hours.Select(hour => WhileBothWet(hour, sensor, other)).ToList();
            return shared.Sum(other.In) is >= LeastSharedM and var depthM && shared.Sum(sensor.In) is > 0 and var signal ? depthM / signal : (double?)null;
        }).FirstOrDefault(scale => scale is not null);
    }

    // An instrument that fails within the hour must not bend the scale by which its failure is judged.
    private static Period WhileBothWet(Period hour, Track one, Track other) =>
        (one.Steps.Within(hour).TimeSpanned(), other.Steps.Within(hour).TimeSpanned()) is ({ } first, { } second)
            ? hour with { To = first.To < second.To ? first.To : second.To }
            : default;

    private static double UsualScaleOf(RainLog log)
    {
        var steps = log.Steps.ToArray();
        return steps.Sum(step => (double)step.Signal) is > 0 and var signal
            ? Drop.VolumeOf(UsualDiameterM) / Math.Exp(steps.Sum(step => (double)step.Signal * step.MeanLogAmplitude) / signal)
            : 1;
    }
}

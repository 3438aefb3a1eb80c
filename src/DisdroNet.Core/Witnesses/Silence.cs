using DisdroNet.Core.Numerics;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Witnesses;

/// <summary>
/// Whether one instrument has recorded next to nothing of the latest rain: the faulty zeros of de Vos et al. (2019), counted in depth and not in time.
/// Eq. W2 and W3. The numbers were chosen with <c>tests/bench witnesses</c>.
/// </summary>
internal sealed class Silence
{
    /// <summary>Beside another instrument, a sound one has at least this share of its rain, once that is more than the allowance.</summary>
    private const double ShareOfPartner = 0.15, PartnerAllowanceM = 1.2e-3;

    /// <summary>Beside a neighbour, it has this share of what is beyond the allowance, which is doubled at <see cref="DoublingM"/>.</summary>
    private const double ShareOfNeighbour = 0.02, NeighbourAllowanceM = 1e-3, DoublingM = 2000;

    /// <summary>The usual speed of a shower over the ground.</summary>
    private const double ShowerMPerS = 10;

    /// <summary>A neighbour with this much bears out that it rained. One with less than the second was dry.</summary>
    private const double WetM = 0.3e-3, DryM = 0.02e-3;

    /// <summary>An instrument's rain is false when it has this much, and it was dry at two neighbours within the reach.</summary>
    private const double FalseRainM = 3e-3, FalseRainReachM = 3000;

    /// <summary>An instrument works when it has recorded this much, and this share of what the others have.</summary>
    private const double ProofM = 0.5e-3, ProofShare = 0.4;

    private readonly bool isGauge;
    private readonly DateTime? inTouchSince;
    private readonly Track subject;
    private readonly Track? partner;
    private readonly List<Witness> neighbours;

    private Silence(Witness station, List<Witness> neighbours, bool isGauge)
    {
        (subject, partner) = isGauge ? (station.Gauge!, station.Sensor) : (station.Sensor!, station.Gauge);
        (this.neighbours, this.isGauge, inTouchSince) = (neighbours, isGauge, station.InTouchSince);
    }

    private Symptom Silent => isGauge ? Symptom.GaugeBlocked : Symptom.SensorDead;

    private Symptom PartnerIsFalse => isGauge ? Symptom.FalseDrops : Symptom.FalseTips;

    private (string Subject, string Partner) Names => isGauge ? ("gauge", "sensor") : ("sensor", "gauge");

    public static IEnumerable<Judgement> Judge(Witness station, List<Witness> neighbours) =>
    [
        .. station.Gauge is null ? [] : new Silence(station, neighbours, isGauge: true).Judge(),
        .. station.Sensor is null ? [] : new Silence(station, neighbours, isGauge: false).Judge(),
    ];

    // No straight edge of rain can then have them all on one side and the station on the other.
    private static bool Surround(List<Witness> witnesses) => witnesses.Count > 2 && witnesses.TrueForAll(one =>
        witnesses.Exists(other => one.Offset.East * other.Offset.North < one.Offset.North * other.Offset.East));

    // Goes back from the present, one wet step of the instrument at a time, until the rain since then decides.
    private Judgement[] Judge()
    {
        var steps = subject.Steps.Span;
        var end = subject.Reported.To.Floor(WetStep.Length) - (subject.Cadence - WetStep.Length);
        for (var i = steps.Length - 1; i >= -1; i--)
        {
            var span = new Period(i >= 0 ? steps[i].Time + WetStep.Length : subject.Reported.From, end);
            var ownM = subject.In(span with { To = DateTime.MaxValue });
            if (Accusation(span, ownM) is { } fault)
            {
                return [fault];
            }

            var othersM = partner?.In(span) ?? Numeric.Median([.. neighbours.Select(neighbour => RainAt(neighbour, span))]);
            if (ownM >= ProofM && ownM >= ProofShare * othersM)
            {
                return [new(Silent), new(PartnerIsFalse)];
            }
        }

        return [];
    }

    private Judgement? Accusation(Period span, double ownM)
    {
        var (mostM, partnerM) = (ownM + subject.ResolutionM, partner?.SurelyIn(span) ?? 0);
        if (partnerM >= Math.Max(PartnerAllowanceM, mostM / ShareOfPartner))
        {
            var wet = neighbours.FindAll(neighbour => RainAt(neighbour, span) >= WetM + mostM);
            return wet.Count > 0
                ? Fault(span, ownM, $"the {Names.Partner} beside it has about {Wording.Millimetres(partnerM)}, and it rained at {Witness.Names(wet)}")
                : FalseRain(span, partnerM);
        }

        // An instrument on the spot that sees light rain outweighs any neighbour.
        return partnerM > 0 ? null : ByNeighbours(inTouchSince > span.From ? span with { From = inTouchSince.Value } : span, ownM);
    }

    private Judgement? ByNeighbours(Period span, double ownM)
    {
        var (mostM, present) = (ownM + subject.ResolutionM, neighbours.Count(neighbour => LikeInstrumentOf(neighbour)?.Reported.To > span.From));
        var accusers = neighbours.FindAll(neighbour =>
            RainAt(neighbour, span) >= NeighbourAllowanceM * (1 + neighbour.DistanceM / DoublingM) + mostM / ShareOfNeighbour);
        accusers = Surround(accusers) ? accusers : accusers.FindAll(neighbour => HadTimeToArrive(neighbour, span));
        return accusers.Count >= Math.Max(2, (present + 1) / 2)
            ? Fault(span, ownM, $"at least {Wording.Millimetres(accusers.Min(neighbour => RainAt(neighbour, span)))} fell at each of {Witness.Names(accusers)}")
            : null;
    }

    // The edge of a shower wets the stations on one side a little earlier or later.
    private bool HadTimeToArrive(Witness neighbour, Period span)
    {
        var travel = TimeSpan.FromSeconds(neighbour.DistanceM / ShowerMPerS);
        return RainAt(neighbour, span with { To = span.To - travel }) > DryM && RainAt(neighbour, span with { From = span.From + travel }) > DryM;
    }

    private Judgement? FalseRain(Period span, double partnerM)
    {
        static bool Saw(Track? track, Period period) => track is not null && track.Reported.Intersect(period) == period;

        var rain = partner!.Steps.Within(span).TimeSpanned()!.Value;
        var dry = neighbours.FindAll(neighbour => neighbour.DistanceM <= FalseRainReachM && Saw(neighbour.Sensor, rain));

        // Snow that melts makes every gauge tip under a dry sky, so it takes a gauge to gainsay one.
        return partnerM >= FalseRainM && dry.Count >= 2 && (isGauge || dry.Exists(neighbour => Saw(neighbour.Gauge, rain)))
            && neighbours.TrueForAll(neighbour => (neighbour.Sensor?.In(span) ?? 0) + (neighbour.Gauge?.In(span) ?? 0) < DryM)
            ? new Judgement(
                PartnerIsFalse,
                rain,
                $"The {Names.Partner} has reported about {Wording.Millimetres(partnerM)} since {Wording.Time(rain.From)}, but the {Names.Subject} beside it and "
                + $"{Witness.Names(dry)} were dry. Check it for {(isGauge ? "vibration, drips and electrical noise" : "a loose switch, or water that is not rain")}.")
            : null;
    }

    private Judgement Fault(Period span, double ownM, string evidence) => new(
        Silent,
        span,
        $"The {Names.Subject} has recorded {(ownM > 0 ? "next to nothing" : "nothing")} since {Wording.Time(span.From)}, while {evidence}. "
        + (isGauge ? "Check its funnel and its switch." : "Check its power, its cable and its cover."));

    // Snow stops every gauge, and its melt moves no sensor. So a neighbour speaks through the same kind of instrument, where it has one.
    private Track? LikeInstrumentOf(Witness neighbour) => isGauge ? neighbour.Gauge ?? neighbour.Sensor : neighbour.Sensor;

    private double RainAt(Witness neighbour, Period span) => LikeInstrumentOf(neighbour)?.SurelyIn(span) ?? 0;
}

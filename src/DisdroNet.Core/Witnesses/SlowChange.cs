using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Witnesses;

/// <summary>
/// Whether a station stands to its neighbours as it used to, in amount and in timing: the bias and the station outliers of de Vos et al. (2019).
/// A lasting difference is the site's own, so only a change counts. Eq. W4 to W6; the numbers were chosen with <c>tests/bench witnesses</c>.
/// </summary>
internal sealed class SlowChange(Witness station, List<Witness> neighbours)
{
    /// <summary>Sound instruments side by side differ by this much of their water from storm to storm, as at Palaiseau and Zaragoza.</summary>
    private const double StormScatter = 0.1;

    /// <summary>The least scatter of ln mismatch, and the least rise of it that is called a move.</summary>
    private const double MismatchScatter = 0.15, LeastMove = 0.4;

    /// <summary>A shift is found at the first of these, and is gone below the second.</summary>
    private const double FoundSigmas = 4.5, GoneSigmas = 2.5;

    /// <summary>The logarithm of the odds, 100 to 1, at which one of two instruments is blamed.</summary>
    private const double BlameLogOdds = 4.6;

    private readonly Spells spells = new([.. neighbours.Select(neighbour => neighbour.Sensor ?? neighbour.Gauge).OfType<Track>()]);

    public IEnumerable<Judgement> Judge() => station.Sensor is not { } sensor ? [] : [.. Parting(sensor) ?? Drift(sensor), .. Move(sensor)];

    // The median over the witnesses, each taken about its own usual value, so that one who comes or goes moves nothing.
    private static double?[] Consensus(IEnumerable<double?[]> witnesses, int fewest)
    {
        var centred = witnesses.Select(values => (Values: values, Usual: Numeric.Median([.. values.OfType<double>()]))).ToList();
        return
        [
            .. Enumerable.Range(0, centred.Count == 0 ? 0 : centred[0].Values.Length)
                .Select(spell => centred.Select(witness => witness.Values[spell] - witness.Usual).OfType<double>().ToArray())
                .Select(values => values.Length >= fewest ? Numeric.Median(values) : (double?)null),
        ];
    }

    private static string Change(double logRatio) => $"{Wording.Percent(Math.Abs(Math.Exp(logRatio) - 1))} {(logRatio > 0 ? "more" : "less")}";

    // Null where there is no gauge to compare the sensor with.
    private Judgement[]? Parting(Track sensor)
    {
        if (station.Gauge is not { } gauge || Shift.Clearest(spells.LogRatios(sensor, gauge), StormScatter) is not { } parting)
        {
            return null;
        }

        var ratios = Ratios(sensor);
        var consensus = Consensus(ratios.Select(entry => entry.Values), fewest: 2);
        if (parting.Sigmas < FoundSigmas || consensus is [] || Shift.Of(consensus, parting.At, StormScatter) is not { } seen)
        {
            return parting.Sigmas < GoneSigmas ? [new(Symptom.SensorDrift), new(Symptom.GaugeDrift)] : [];
        }

        // Against the neighbours the sensor has moved by the whole parting, or not at all.
        var logOdds = (Numeric.Square(seen.Mean) - Numeric.Square(seen.Mean - parting.Mean)) / (2 * Numeric.Square(seen.Sigma));
        var (period, names) = (spells.From(parting.At), Witness.Names(ratios.Select(entry => entry.Witness)));
        string Detail(string wrong, double change, string right, string advice) =>
            $"Since about {Wording.Time(period.From)} the {wrong} has read {Change(change)} rain than it used to, against the {right} beside it. "
            + $"{names} side with the {right}. Check {advice}.";

        return logOdds >= BlameLogOdds
            ? [new(Symptom.SensorDrift, period, Detail("sensor", parting.Size, "gauge", "the sensor's cover and its amplifier")), new(Symptom.GaugeDrift)]
            : logOdds <= -BlameLogOdds
            ? [new(Symptom.GaugeDrift, period, Detail("gauge", -parting.Size, "sensor", "the gauge's funnel, bucket and level")), new(Symptom.SensorDrift)]
            : [];
    }

    private Judgement[] Drift(Track sensor) => Decide(Symptom.SensorDrift, Ratios(sensor), StormScatter, _ => true, (shift, since, names) =>
        $"Since about {since} the sensor has read {Change(shift.Size)} rain than it used to, against {names}. "
        + "Check its cover and its amplifier, and whether something shelters it.");

    // Showers make all stations differ more than steady rain does, so the neighbours' mismatch with each other is taken off.
    private Judgement[] Move(Track sensor)
    {
        var sensors = neighbours.FindAll(neighbour => neighbour.Sensor is not null);
        var mutual = Consensus(sensors.SelectMany((one, i) => sensors.Skip(i + 1).Select(other => spells.LogMismatches(one.Sensor!, other.Sensor!))), fewest: 1);
        var mismatches = sensors.ConvertAll(other => (other, spells.LogMismatches(sensor, other.Sensor!).Zip(mutual, (own, usual) => own - usual).ToArray()));
        return Decide(Symptom.SensorMoved, mismatches, MismatchScatter, size => size >= LeastMove, (_, since, names) =>
            $"Since about {since} its rain has not kept time with that of {names} as it used to. Check where it stands, its coordinates and its clock.");
    }

    private List<(Witness Witness, double?[] Values)> Ratios(Track sensor) =>
    [
        .. from neighbour in neighbours
           let track = neighbour.Sensor ?? neighbour.Gauge
           where track is not null
           select (neighbour, spells.LogRatios(sensor, track)),
    ];

    private Judgement[] Decide(
        Symptom symptom, List<(Witness Witness, double?[] Values)> compared, double scatter, Func<double, bool> matters, Func<Shift, string, string, string> detail)
    {
        if (Shift.Clearest(Consensus(compared.Select(entry => entry.Values), fewest: 2), scatter) is not { } shift)
        {
            return [];
        }

        // One neighbour that changed would otherwise accuse all around it.
        var agreeing = compared.FindAll(entry => Shift.Of(entry.Values, shift.At, scatter)?.Size / shift.Size >= 0.5);
        var period = spells.From(shift.At);
        return shift.Sigmas >= FoundSigmas && matters(shift.Size) && agreeing.Count >= 2
            ? [new(symptom, period, detail(shift, Wording.Time(period.From), Witness.Names(agreeing.Select(entry => entry.Witness))))]
            : shift.Sigmas < GoneSigmas || !matters(2 * shift.Size) ? [new(symptom)] : [];
    }
}

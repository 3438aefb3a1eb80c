using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.Fitting;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>Takes the faults out of the collocations one by one, the plainest first, until what is left is of a piece.</summary>
internal sealed class Screening
{
    /// <summary>The scale uncertainty of a reference that is to have no say in the level.</summary>
    public const double FreeScale = 1;

    private const int MostFaults = 40;

    /// <summary>Blocks are joined while they scatter by more than this beyond chance, and enough of them remain.</summary>
    private const double RoughestScatter = 0.15;
    private const int FewestBlocksToJoin = 30;

    /// <summary>Of two rival shifts, the one with the usual sign of a reference's fault wins if it explains this share as much.</summary>
    private const double BenefitOfDoubt = 0.8;

    private const double SmallestSoundShare = 0.2;
    private const double MinoritySigma = 0.1;

    private readonly DropRecord drops;
    private readonly List<Finding> findings = [];
    private readonly List<Collocation> unscreened;
    private List<Collocation> collocations;

    public Screening(List<Collocation> collocations, DropRecord drops)
    {
        (this.collocations, this.drops) = (collocations, drops);
        TakeOut(collocations.SelectMany(collocation => Silences.ByGauge(collocation, drops)));
        Refit();
        if (Fit is { Collocations: [{ Reference: not GaugeReference }, ..] })
        {
            TakeOut(Fit.Conditions.SelectMany(conditions => Silences.ByExtinction(conditions.Residuals, drops)));
            Refit();
        }

        unscreened = this.collocations;
        while (Fit is not null && Fit.Conditions.Exists(IsRough))
        {
            this.collocations = Fit.Conditions.ConvertAll(c => IsRough(c) ? c.Residuals.Collocation.Coarser() : c.Residuals.Collocation);
            Refit();
        }

        for (var count = 0; count < MostFaults && Fit is not null && TakeOutPlainestFault(Fit); count++)
        {
            Refit();
        }
    }

    public IEnumerable<Flag> Flags => findings.Select(finding => finding.Flag).OfType<Flag>();

    public IEnumerable<Doubt> Doubts => findings.Select(finding => finding.Doubt).Append(MinorityDoubt()).OfType<Doubt>();

    /// <summary>A power law fitted to what is left, with the level from the first reference alone. Null where too little is left.</summary>
    public Fit? Fit { get; private set; }

    private static bool IsRough(MomentConditions conditions) =>
        conditions.Residuals is { Count: >= FewestBlocksToJoin } residuals
        && Scatter.ExcessBetweenNeighbours(residuals.Values, residuals.KnownVariances()) > RoughestScatter * RoughestScatter;

    // A gauge's faults make it read low, and a laser's make it read high.
    private static Shift? PlainestIn(RatioSeries series)
    {
        var usualSign = series.Reference is GaugeReference ? 1 : -1;
        var (usual, unusual) = (series.Strongest(usualSign), series.Strongest(-usualSign));
        return usual is null || usual.Strength < BenefitOfDoubt * unusual?.Strength ? unusual : usual;
    }

    // A fault of the witness's own, at another time, must not count as its testimony.
    private static RatioSeries WitnessTo(Shift shift, RatioSeries series, Shift? own)
    {
        var outside = series.Count - (series.ShiftIn(shift.Period)?.Count ?? 0);
        var isElsewhere = own is not null && own.Period.Intersect(shift.Period).Duration < own.Period.Duration / 4 && own.Count < 0.7 * outside;
        return isElsewhere ? new RatioSeries(series.Residuals, own) : series;
    }

    private bool TakeOutPlainestFault(Fit fit)
    {
        var series = fit.Conditions.ConvertAll(conditions => new RatioSeries(conditions.Residuals));
        var shifts = series.ConvertAll(PlainestIn);
        if (shifts.MaxBy(shift => shift?.Strength ?? 0) is not { } plainest)
        {
            return false;
        }

        if (!fit.Priors.AllowsDrift && plainest.Series.Explain(plainest.Series.Residuals.Ages).Strength > plainest.Strength + 4)
        {
            Fit = fit.With(fit.Priors with { AllowsDrift = true });
            return true;
        }

        var other = series.FindIndex(candidate => candidate != plainest.Series);
        TakeOut(new Diagnosis(plainest, other < 0 ? null : WitnessTo(plainest, series[other], shifts[other]), drops).Conclude());
        return true;
    }

    private void TakeOut(IEnumerable<Finding> faults) => faults.ToList().ForEach(TakeOut);

    private void TakeOut(Finding finding)
    {
        while (findings.Find(finding.IsPartOfSameFault) is { } piece)
        {
            findings.Remove(piece);
            finding = piece.JoinedWith(finding);
        }

        findings.Add(finding);
        collocations = collocations.ConvertAll(c => (finding.Culprit ?? c.Reference) == c.Reference ? c.Without(finding.Spoiled) : c);
    }

    // Faults are told by how they differ from the rest. If the rest is small, it may be the faulty part.
    private Doubt? MinorityDoubt()
    {
        if (Fit?.Collocations[0] is not { } kept)
        {
            return null;
        }

        var whole = unscreened.First(collocation => collocation.Reference == kept.Reference);
        whole = findings.Where(finding => finding.Flag?.Kind == FlagKind.GainStep).Aggregate(whole, (rest, step) => rest.Without(step.Spoiled));
        return kept.DropsSeen >= SmallestSoundShare * whole.DropsSeen
            ? null
            : new Doubt(MinoritySigma, $"Most of the {kept.Reference.Name}'s data were faulty, so the rest are in doubt. Exclude the faulty period.");
    }

    private void Refit()
    {
        collocations = [.. collocations.Where(collocation => collocation.IsUsable).Select((collocation, rank) =>
            collocation with { ScaleUncertainty = rank == 0 ? collocation.Reference.ScaleUncertainty : FreeScale })];
        Fit = collocations.Count == 0 ? null
            : collocations.Count == Fit?.Collocations.Count ? Fit.With(collocations)
            : Fit.Solve(collocations, drops.Bins, ResponseLaw.Guess(drops.Bins), Priors.Provisional);
    }
}

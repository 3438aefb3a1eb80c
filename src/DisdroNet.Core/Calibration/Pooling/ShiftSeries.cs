using DisdroNet.Core.Numerics;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>By how much in ln D a sensor's drops were larger than its peer's in one block.</summary>
/// <param name="Weight">The inverse of its variance.</param>
internal readonly record struct Shift(DateTime Start, double Value, double Weight);

/// <summary>A lasting change of those shifts.</summary>
/// <param name="Between">From the last rain before it to the first after.</param>
/// <param name="Sigmas">Its size against what rain and storms do by themselves.</param>
/// <param name="ShareBefore">Of the blocks' weight.</param>
internal sealed record ShiftStep(Period Between, double Change, double Sigmas, double ShareBefore);

/// <summary>Eq. E30: how a sensor's sizes go with time against its peers', which shows its storms and any change of its gain.</summary>
/// <param name="Shifts">In order of time.</param>
internal sealed record ShiftSeries(List<Shift> Shifts, Separation Expected)
{
    /// <summary>The expected scatter counts for as much as this many spells, or storms. Judgements.</summary>
    private const double PriorSpells = 3, PriorStorms = 1.5;

    /// <summary>Blocks of one spell are expected to be so much alike that its variance is this many times what independent ones would give.</summary>
    private const double SpellGrowth = 2;

    private const int FewestSpellsBeside = 2;

    private static readonly TimeSpan StormGap = TimeSpan.FromHours(6);

    public static TimeSpan SpellLength { get; } = TimeSpan.FromHours(2);

    /// <summary>One standard deviation of the mean shift that the few storms leave.</summary>
    public double StormsInLevel => Math.Sqrt(StormVariance * Concentration(Storms));

    /// <summary>The scatter between storms that the distance does not explain. It is taken as the sensor's, and stays with each storm's drops.</summary>
    public double OfOneStorm =>
        Math.Sqrt(Math.Max(StormVariance - Numeric.Square(Expected.StormSize), Numeric.Square(Expected.InstrumentStormSize)) * (1 - Concentration(Storms)));

    public int StormCount => Storms.Count;

    private List<Shift> Storms => ByStorm(Shifts).ConvertAll(Mean);

    private double ExpectedStormVariance => Numeric.Square(Expected.StormSize) + Numeric.Square(Expected.InstrumentStormSize);

    private double StormVariance
    {
        get
        {
            var (storms, mean) = (Storms, Mean(Shifts).Value);
            var reliable = storms.ConvertAll(storm => 1 / (1 + SpellGrowth / storm.Weight / ExpectedStormVariance));
            var excess = storms.Select((storm, i) => reliable[i] * (Numeric.Square(storm.Value - mean) - SpellGrowth / storm.Weight)).Sum();
            return Math.Max(ExpectedStormVariance, (PriorStorms * ExpectedStormVariance + excess) / (PriorStorms + reliable.Sum() * (1 - Concentration(storms))));
        }
    }

    /// <summary>The mean over several peers, block by block. Their shifts share the sensor's own rain, so they gain no weight by it.</summary>
    public static ShiftSeries Across(IReadOnlyList<ShiftSeries> peers) => new(
        [
            .. peers.SelectMany(peer => peer.Shifts).GroupBy(shift => shift.Start).OrderBy(block => block.Key)
                .Select(block => Mean([.. block]) with { Weight = block.Max(shift => shift.Weight) }),
        ],
        peers.MinBy(peer => peer.Expected.Km)!.Expected);

    /// <summary>The likeliest step. Null where there are too few spells to show one.</summary>
    public ShiftStep? Step()
    {
        var spells = Shifts.GroupBy(shift => shift.Start.Floor(SpellLength)).Select(spell => Mean([.. spell])).ToList();
        if (spells.Count < 2 * FewestSpellsBeside)
        {
            return null;
        }

        // Whole spells say whether there is a step, and single blocks where it is.
        var spell = BestCut(spells, FewestSpellsBeside);
        var (early, late) = (Mean(spells[..spell]), Mean(spells[spell..]));
        var scatter = spells.Select((one, i) => one.Weight * Numeric.Square(one.Value - (i < spell ? early : late).Value)).Sum();
        var growth = (PriorSpells * SpellGrowth + scatter) / (PriorSpells + spells.Count - 2);
        var cut = BestCut(Shifts, FewestSpellsBeside);
        var (before, after) = (Mean(Shifts[..cut]).Weight, Mean(Shifts[cut..]).Weight);
        var storms = Numeric.Square(Expected.InstrumentStormSize) + ExpectedStormVariance * ByStorm(Shifts)
            .Sum(storm => Numeric.Square(storm.Sum(shift => shift.Start < Shifts[cut].Start ? shift.Weight / before : -shift.Weight / after)));
        return new ShiftStep(
            new Period(Shifts[cut - 1].Start, Shifts[cut].Start + DropTally.BlockLength),
            late.Value - early.Value,
            Math.Abs(late.Value - early.Value) / Math.Sqrt(growth * (1 / early.Weight + 1 / late.Weight) + storms),
            early.Weight / (early.Weight + late.Weight));
    }

    private static int BestCut(List<Shift> shifts, int fewestBeside)
    {
        var (weights, sums) = (Numeric.RunningSums([.. shifts.Select(one => one.Weight)]), Numeric.RunningSums([.. shifts.Select(one => one.Weight * one.Value)]));
        return Enumerable.Range(fewestBeside, shifts.Count - 2 * fewestBeside + 1)
            .MaxBy(cut => Numeric.Square(sums[cut]) / weights[cut] + Numeric.Square(sums[^1] - sums[cut]) / (weights[^1] - weights[cut]));
    }

    private static List<List<Shift>> ByStorm(List<Shift> shifts) => shifts.SplitWhere((earlier, later) => later.Start - earlier.Start > StormGap);

    private static Shift Mean(List<Shift> shifts) =>
        shifts.Sum(shift => shift.Weight) is var weight ? new Shift(shifts[0].Start, shifts.Sum(shift => shift.Weight * shift.Value) / weight, weight) : default;

    /// <summary>The sum of the squared shares of the weight: 1 for one storm.</summary>
    private static double Concentration(List<Shift> storms) => storms.Sum(storm => storm.Weight * storm.Weight) / Numeric.Square(storms.Sum(storm => storm.Weight));
}

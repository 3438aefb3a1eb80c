using System.Numerics.Tensors;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>
/// Turns counts by amplitude into a distribution, by one calibration curve. Everything wanted is a sum over drops, so the terms that
/// one drop adds are worked out once for each bin of amplitude, and so is their change along each of the curve's error modes.
/// </summary>
internal sealed class DropSizer(Station station, CalibrationCurve curve)
{
    // The terms are the moments, these two fluxes, and then the changes of four quantities for each error mode.
    private const int WaterTerm = DropSizeDistribution.HighestMoment + 1;
    private const int EnergyTerm = WaterTerm + 1;
    private const int FirstChange = EnergyTerm + 1;

    private static readonly int[] UncertainTerms = [WaterTerm, 3, 4, 6];

    private readonly CalibrationCurve[] shifted = [.. Enumerable.Range(0, curve.ErrorModes.Count).Select(mode => curve.Shifted(mode, 1))];
    private readonly Dictionary<AmplitudeBin, Cell?> cells = [];

    private int ModeCount => shifted.Length + 1;

    public DropSizeDistribution Distribute(DropCount count, TimeSpan duration, ref StepMarks marks)
    {
        var sums = new double[FirstChange + ModeCount * UncertainTerms.Length];
        var concentrations = new double[DiameterClasses.All.Count];
        var water = new List<(SizeClass, double)>(count.Bins.Count);
        foreach (var (bin, drops) in count.Bins)
        {
            if (CellOf(bin) is not { } cell)
            {
                marks |= StepMarks.OutOfRange;
                continue;
            }

            var rate = drops / duration.TotalSeconds;
            TensorPrimitives.MultiplyAdd(cell.Terms, rate, sums, sums);
            water.Add((cell.Sizes, rate * cell.Terms[3]));
            foreach (var (index, concentration) in cell.Concentrations)
            {
                concentrations[index] += rate * concentration;
            }
        }

        return water.Count == 0 ? DropSizeDistribution.Empty : new DropSizeDistribution(concentrations, sums[..WaterTerm])
        {
            WaterFluxMPerS = sums[WaterTerm],
            KineticEnergyFluxWPerM2 = sums[EnergyTerm],
            MedianVolumeDiameterM = DiameterClasses.MedianOf(water),
            Errors = ErrorsOf(sums),
        };
    }

    /// <summary>The modes are independent, so their effects add in quadrature.</summary>
    private CalibrationErrors ErrorsOf(double[] sums)
    {
        var (rainRate, reflectivity, diameter) = (0.0, 0.0, 0.0);
        for (var mode = 0; mode < ModeCount; mode++)
        {
            double RelativeChange(int term) => sums[FirstChange + mode * UncertainTerms.Length + Array.IndexOf(UncertainTerms, term)] / sums[term];

            rainRate = double.Hypot(rainRate, RelativeChange(WaterTerm));
            reflectivity = double.Hypot(reflectivity, RelativeChange(6));
            diameter = double.Hypot(diameter, RelativeChange(4) - RelativeChange(3));
        }

        return new CalibrationErrors(rainRate, reflectivity, diameter);
    }

    private Cell? CellOf(AmplitudeBin bin) => cells.TryGetValue(bin, out var cell) ? cell : cells[bin] = CreateCell(bin);

    private Cell? CreateCell(AmplitudeBin bin)
    {
        var point = curve.At(bin.Centre);
        if (!(point.DiameterM > DiameterClasses.SmallestM && point.DiameterM < DiameterClasses.LargestM))
        {
            return null;
        }

        const double nudge = 1e-3;
        var (terms, nudged) = (TermsOf(point.DiameterM), TermsOf(point.DiameterM * Math.Exp(nudge)));
        var changes = ModesAt(point).SelectMany(mode => UncertainTerms.Select(term => mode * terms[term] * Math.Log(nudged[term] / terms[term]) / nudge));
        var sizes = new SizeClass(
            Math.Max(curve.At(bin.Lower).DiameterM, DiameterClasses.SmallestM), Math.Min(curve.At(bin.Upper).DiameterM, DiameterClasses.LargestM));
        return new Cell(sizes, [.. terms, .. changes], [.. Spread(sizes, terms[0])]);
    }

    /// <summary>What one drop a second adds. It stands for 1/(A·v) drops in a cubic metre.</summary>
    private double[] TermsOf(double diameterM)
    {
        var (area, speed) = (station.Sensor.AreaFor(diameterM), station.FallSpeedOf(diameterM));
        var water = Drop.VolumeOf(diameterM) / area;
        var moments = Enumerable.Range(0, DropSizeDistribution.HighestMoment + 1).Select(order => Math.Pow(diameterM, order) / (area * speed));
        return [.. moments, water, Drop.WaterDensityKgPerM3 * water * speed * speed / 2];
    }

    /// <summary>Each mode's change of ln D. Whatever part of the band the modes leave unexplained is one more, which moves all sizes together.</summary>
    private double[] ModesAt(CurvePoint point)
    {
        double[] modes = [.. shifted.Select(other => Math.Log(other.At(point.Amplitude).DiameterM / point.DiameterM))];
        var band = Math.Log(point.HighM / point.LowM) / (2 * CalibrationCurve.BandSigmas);
        return [.. modes, Math.Sqrt(Math.Max(0, band * band - modes.Sum(mode => mode * mode)))];
    }

    private static IEnumerable<(int Index, double Concentration)> Spread(SizeClass sizes, double dropsPerM3) =>
        from entry in DiameterClasses.All.Index()
        let overlap = Math.Min(sizes.UpperM, entry.Item.UpperM) - Math.Max(sizes.LowerM, entry.Item.LowerM)
        where overlap > 0
        select (entry.Index, dropsPerM3 * overlap / DiameterClasses.WidthOf(sizes) / DiameterClasses.WidthOf(entry.Item));

    /// <summary>What one drop a second in a bin of amplitude adds to the sums, and to N(D) in the classes that the bin overlaps.</summary>
    private sealed record Cell(SizeClass Sizes, double[] Terms, (int Index, double Concentration)[] Concentrations);
}

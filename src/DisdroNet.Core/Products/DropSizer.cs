using System.Numerics.Tensors;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Physics;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Products;

/// <summary>
/// Eq. E23: turns counts by amplitude into a distribution, by one calibration curve. Everything wanted is a sum over drops, so the terms
/// that one drop adds are worked out once for each bin of amplitude, and so is their change with each source of error.
/// </summary>
internal sealed class DropSizer
{
    // The terms are the moments, these two fluxes, and then the changes of four of them for each source of error.
    private const int WaterTerm = DropSizeDistribution.HighestMoment + 1;
    private const int EnergyTerm = WaterTerm + 1;
    private const int FirstChange = EnergyTerm + 1;

    /// <summary>The step in a logarithm over which slopes are taken.</summary>
    private const double Nudge = 1e-3;

    /// <summary>Disdrometers count from about this size. Where the threshold is higher, the drops between are filled in (Eq. E7).</summary>
    private const double UsualSmallestM = 0.3e-3;

    /// <summary>The band reaches from the estimate of undetected drops divided by this to it multiplied by this. Tried in <c>tests/bench flaws</c>.</summary>
    private const double UndetectedLeeway = 2.5;

    /// <summary>The spread is unfolded with the curve's slope at this size, in the middle of rain's drops.</summary>
    private const double MiddleDiameterM = 1.5e-3;

    private static readonly int[] UncertainTerms = [WaterTerm, 3, 4, 6];

    private readonly Station station;
    private readonly CalibrationCurve curve;
    private readonly CalibrationCurve[] shifted;
    private readonly SpreadKernel? spread;
    private readonly SpreadKernel[] spreadEdges = [];
    private readonly SpreadUnfolder? unfolder;
    private readonly Slice[] unfoldedSlices = [];
    private readonly UndetectedDrops undetected;
    private readonly Dictionary<int, Cell?> gridCells = [];
    private readonly Dictionary<AmplitudeBin, Cell?> cells = [];

    /// <param name="spread">Null for a sensor that is taken to have none.</param>
    public DropSizer(Station station, CalibrationCurve curve, SpreadEstimate? spread)
    {
        (this.station, this.curve) = (station, curve);
        shifted = [.. Enumerable.Range(0, curve.ErrorModes.Count).Select(mode => curve.Shifted(mode, 1))];
        undetected = new UndetectedDrops(new SizeGrid(station));
        if (spread is { High: > 0 })
        {
            this.spread = new SpreadKernel(spread.Value, station.Sensor.Spread);
            spreadEdges = [new(spread.Low, station.Sensor.Spread), new(spread.High, station.Sensor.Spread)];
            unfolder = new SpreadUnfolder(this.spread, SlopeAt(curve.AmplitudeOf(MiddleDiameterM)), UsualSmallestM);
            unfoldedSlices = [.. SpreadUnfolder.Cells.Select(sizes => Slice.Of(sizes, TermsOf(sizes.CentreM)))];
        }
    }

    private int ModeCount => shifted.Length + 1;

    /// <param name="threshold">The smallest amplitude of that time. Null where nothing is to be allowed for drops below it.</param>
    /// <param name="radar">Null where no radar variables are wanted.</param>
    public DropSizeDistribution Distribute(DropCount count, TimeSpan duration, double? threshold, RadarView? radar, ref StepMarks marks)
    {
        var read = new List<(Cell Cell, double Rate)>(count.Bins.Count);
        foreach (var (bin, drops) in count.Bins)
        {
            if (CellOf(bin) is { } cell)
            {
                read.Add((cell, drops / duration.TotalSeconds));
            }
            else
            {
                marks |= StepMarks.OutOfRange;
            }
        }

        if (read.Count == 0)
        {
            return DropSizeDistribution.Empty;
        }

        var missed = threshold is { } amplitude ? UndetectedBeside(read, amplitude) : [];
        var filled = missed.FindAll(entry => entry.Cell.Slice.Sizes.LowerM >= UsualSmallestM);
        read = filled.Count == 0 ? read : [.. filled.Concat(read).OrderBy(entry => entry.Cell.LogSize)];
        var sums = SumOf(read);
        var slices = unfolder is null
            ? read.ConvertAll(entry => (entry.Cell.Slice, entry.Rate))
            : [.. unfoldedSlices.Zip(unfolder.Unfold(read.ConvertAll(entry => (entry.Cell.Slice.Sizes, entry.Rate))))];
        var seenByRadar = radar is null ? null : RadarOf(radar, read, missed, filled);
        marks |= radar is not null && seenByRadar is null ? StepMarks.RadarUnconverged : 0;
        return new DropSizeDistribution(ConcentrationsOf(slices), sums[..WaterTerm])
        {
            Radar = seenByRadar,
            WaterFluxMPerS = sums[WaterTerm],
            KineticEnergyFluxWPerM2 = sums[EnergyTerm],
            MedianVolumeDiameterM = DiameterClasses.MedianOf(slices.ConvertAll(entry => (entry.Slice.Sizes, entry.Rate * entry.Slice.ThirdMoment))),
            Errors = WithUndetected(ErrorsOf(sums), sums, SumOf(missed), SumOf(filled)),
        };
    }

    private static double[] ConcentrationsOf(List<(Slice Slice, double Rate)> slices)
    {
        var concentrations = new double[DiameterClasses.All.Count];
        foreach (var (slice, rate) in slices)
        {
            foreach (var (index, concentration) in slice.Concentrations)
            {
                concentrations[index] += rate * concentration;
            }
        }

        return concentrations;
    }

    // The band reaches from fewer of the drops that were filled in to more of all that went undetected.
    private static ProductErrors WithUndetected(ProductErrors errors, double[] sums, double[] missed, double[] filled)
    {
        ProductErrors Reaching(ProductErrors before, double[] drops, double multiple)
        {
            double Change(int term) => Math.Log(1 + (multiple * drops[term] - filled[term]) / sums[term]);

            return before.With((error, change) => error.Reaching(change), Change(WaterTerm), Change(3), Change(4), Change(6));
        }

        return Reaching(Reaching(errors, filled, 1 / UndetectedLeeway), missed, UndetectedLeeway);
    }

    private RadarVariables? RadarOf(RadarView radar, List<(Cell Cell, double Rate)> read, List<(Cell Cell, double Rate)> missed, List<(Cell Cell, double Rate)> filled)
    {
        Echo[] EchoesOf(List<(Cell Cell, double Rate)> drops)
        {
            var sums = new Echo[1 + 2 * ModeCount + spreadEdges.Length];
            foreach (var (table, share) in radar.Tables)
            {
                foreach (var (cell, rate) in drops)
                {
                    var echoes = cell.Radar.EchoesIn(table);
                    for (var i = 0; i < sums.Length; i++)
                    {
                        sums[i] += echoes[i] * (rate * share);
                    }
                }
            }

            return sums;
        }

        var (all, ofFilled) = (EchoesOf(read), EchoesOf(filled)[0]);
        var counted = all[0] - ofFilled;
        Echo[] edges = [.. all.AsSpan(1), counted + ofFilled * (1 / UndetectedLeeway), counted + EchoesOf(missed)[0] * UndetectedLeeway];
        return RadarVariables.Of(all[0], edges, radar.WavelengthM, radar.TemperatureC);
    }

    // The curve's error modes go either way. The spread's two edges each go one way.
    private ProductErrors ErrorsOf(double[] sums)
    {
        var errors = default(ProductErrors);
        for (var source = 0; source < ModeCount + spreadEdges.Length; source++)
        {
            double Change(int i) => sums[FirstChange + source * UncertainTerms.Length + i] / sums[UncertainTerms[i]];

            errors = errors.With(
                source < ModeCount ? (error, change) => error.Plus(change) : (error, change) => error.Reaching(change),
                Change(0), Change(1), Change(2), Change(3));
        }

        return errors;
    }

    private double[] SumOf(List<(Cell Cell, double Rate)> drops)
    {
        var sums = new double[FirstChange + (ModeCount + spreadEdges.Length) * UncertainTerms.Length];
        drops.ForEach(entry => TensorPrimitives.MultiplyAdd(entry.Cell.Terms, entry.Rate, sums, sums));
        return sums;
    }

    private List<(Cell Cell, double Rate)> UndetectedBeside(List<(Cell Cell, double Rate)> read, double threshold)
    {
        var (logSizes, counted) = (Numeric.Tabulate(read.Count, i => read[i].Cell.LogSize), Numeric.Tabulate(read.Count, i => read[i].Rate));
        var rates = undetected.Beside(logSizes, counted, SizeGrid.LogSizeOf(curve.At(threshold).DiameterM));
        var missed = new List<(Cell, double)>();
        foreach (var (point, rate) in rates.Index())
        {
            if (rate > 0 && (gridCells.TryGetValue(point, out var known) ? known : gridCells[point] = CreateCell(BinAbout(SizeGrid.LogSizeAt(point)))) is { } cell)
            {
                missed.Add((cell, rate));
            }
        }

        return missed;
    }

    private AmplitudeBin BinAbout(double logSize)
    {
        double AmplitudeAt(double steps) => curve.AmplitudeOf(SizeGrid.DiameterOf(logSize + steps * SizeGrid.Spacing));

        return new AmplitudeBin(AmplitudeAt(-0.5), AmplitudeAt(0), AmplitudeAt(0.5));
    }

    private Cell? CellOf(AmplitudeBin bin) => cells.TryGetValue(bin, out var cell) ? cell : cells[bin] = CreateCell(bin);

    private Cell? CreateCell(AmplitudeBin bin)
    {
        var point = curve.At(bin.Centre);
        if (!(point.DiameterM > DiameterClasses.SmallestM && point.DiameterM < DiameterClasses.LargestM))
        {
            return null;
        }

        var (asRead, nudged, slope) = (TermsOf(point.DiameterM), TermsOf(point.DiameterM * Math.Exp(Nudge)), SlopeAt(bin.Centre));
        var powers = Numeric.Tabulate(asRead.Length, term => Math.Log(nudged[term] / asRead[term]) / Nudge);
        double Unspread(int term, SpreadKernel? kernel) => asRead[term] * Math.Exp(-(kernel?.LogExcess(powers[term], slope) ?? 0));

        var terms = Numeric.Tabulate(asRead.Length, term => Unspread(term, spread));
        var modes = ModesAt(point);
        var byMode = modes.SelectMany(mode => UncertainTerms.Select(term => terms[term] * mode * powers[term]));
        var bySpread = spreadEdges.SelectMany(edge => UncertainTerms.Select(term => terms[term] * Math.Log(Unspread(term, edge) / terms[term])));
        var sizes = new SizeClass(
            Math.Max(curve.At(bin.Lower).DiameterM, DiameterClasses.SmallestM), Math.Min(curve.At(bin.Upper).DiameterM, DiameterClasses.LargestM));
        var radar = new RadarCell(point.DiameterM, asRead[0], powers[0], slope, modes, spread, spreadEdges);
        return new Cell(Slice.Of(sizes, asRead), SizeGrid.LogSizeOf(point.DiameterM), [.. terms, .. byMode, .. bySpread], radar);
    }

    private double SlopeAt(double amplitude) => Math.Log(curve.At(amplitude * Math.Exp(Nudge)).DiameterM / curve.At(amplitude).DiameterM) / Nudge;

    private double[] TermsOf(double diameterM) => TermsOf(diameterM, station.FallSpeedOf(diameterM));

    /// <summary>What one drop a second adds. It stands for 1/(A·v) drops in a cubic metre.</summary>
    private double[] TermsOf(double diameterM, double speed)
    {
        var area = station.Sensor.AreaFor(diameterM);
        var water = Drop.VolumeOf(diameterM) / area;
        var moments = Numeric.Tabulate(DropSizeDistribution.HighestMoment + 1, order => Math.Pow(diameterM, order) / (area * speed));
        return [.. moments, water, Drop.WaterDensityKgPerM3 * water * speed * speed / 2];
    }

    /// <summary>Each mode's change of ln D. Whatever part of the band the modes leave unexplained is one more, which moves all sizes together.</summary>
    private double[] ModesAt(CurvePoint point)
    {
        double[] modes = [.. shifted.Select(other => Math.Log(other.At(point.Amplitude).DiameterM / point.DiameterM))];
        var band = Math.Log(point.HighM / point.LowM) / (2 * CalibrationCurve.BandSigmas);
        return [.. modes, Math.Sqrt(Math.Max(0, band * band - modes.Sum(mode => mode * mode)))];
    }

    /// <summary>What one drop a second in a bin of amplitude adds to the sums.</summary>
    private sealed record Cell(Slice Slice, double LogSize, double[] Terms, RadarCell Radar);

    /// <summary>What one drop a second in a range of sizes adds to M3, and to N(D) in the classes that the range overlaps.</summary>
    private sealed record Slice(SizeClass Sizes, double ThirdMoment, (int Index, double Concentration)[] Concentrations)
    {
        public static Slice Of(SizeClass sizes, double[] moments) => new(sizes, moments[3],
        [
            .. from entry in DiameterClasses.All.Index()
               let overlap = Math.Min(sizes.UpperM, entry.Item.UpperM) - Math.Max(sizes.LowerM, entry.Item.LowerM)
               where overlap > 0
               select (entry.Index, moments[0] * overlap / DiameterClasses.WidthOf(sizes) / DiameterClasses.WidthOf(entry.Item)),
        ]);
    }
}

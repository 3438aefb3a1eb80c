using DisdroNet.Core.Calibration;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Sensing;

namespace DisdroNet.Core.Products;

/// <summary>The echo that one drop a second in a bin of amplitude adds: as the calibration sizes it, and at the edges of each of its errors.</summary>
/// <param name="perM3">The drops in a cubic metre that it stands for, which go as D to <paramref name="perM3Power"/>.</param>
/// <param name="slope">The curve's d ln D / d ln x.</param>
/// <param name="modes">One standard deviation of ln D for each of the curve's error modes.</param>
internal sealed class RadarCell(double diameterM, double perM3, double perM3Power, double slope, double[] modes, SpreadKernel? spread, SpreadKernel[] spreadEdges)
{
    private Dictionary<EchoTable, Echo[]>? known;

    /// <summary>The echo, and then a pair for each mode, and one for the spread where there is one.</summary>
    public Echo[] EchoesIn(EchoTable table)
    {
        known ??= [];
        return known.TryGetValue(table, out var echoes) ? echoes : known[table] = Compute(table);
    }

    private Echo[] Compute(EchoTable table)
    {
        var usual = Unspread(table, spread);
        Echo Moved(double shift, (Reading Back, Reading Forward) read) =>
            Echo.Join(At(table, read.Back.Shift + shift), At(table, read.Forward.Shift + shift)).Scaled(read.Back.Factor, read.Forward.Factor);

        return
        [
            Moved(0, usual),
            .. modes.SelectMany(mode => new[] { -mode, mode }).Select(mode => Moved(CalibrationCurve.BandSigmas * mode, usual)),
            .. spreadEdges.Select(edge => Moved(0, Unspread(table, edge))),
        ];
    }

    // Eq. E6 for terms that are no powers of D. Each direction's main term f becomes f²/⟨f⟩, where ⟨f⟩ is its mean over the spread, which is exact for a power.
    // The other terms keep their ratios to it at the size that such a reading most likely comes from, so that RHOHV stays that of a real drop.
    private (Reading Back, Reading Forward) Unspread(EchoTable table, SpreadKernel? kernel)
    {
        if (kernel is null)
        {
            return (new Reading(0, 1), new Reading(0, 1));
        }

        var (asRead, mean, tilted, shrinking) = (At(table, 0), default(Echo), default(Echo), kernel.LogShift(slope));
        for (var i = 0; i < kernel.Offsets.Length; i++)
        {
            var shift = slope * kernel.Offsets[i] - shrinking;
            var part = At(table, shift) * kernel.Weights[i];
            (mean, tilted) = (mean + part, tilted + part * shift);
        }

        Reading By(Func<Echo, double> main)
        {
            var shift = -main(tilted) / main(mean);
            return new Reading(shift, main(asRead) / main(mean) * main(asRead) / main(At(table, shift)));
        }

        return (By(echo => echo.BackH), By(echo => echo.ForwardH));
    }

    // A spread or an error can reach past the sizes that converge, though no drop was counted there. The echo's trend is carried on for those.
    private Echo At(EchoTable table, double logShift)
    {
        var (size, largest) = (diameterM * Math.Exp(logShift), Math.Max(diameterM, EchoTable.SureM));
        var echo = table.At(Math.Min(size, largest));
        if (size > largest)
        {
            var (half, doublings) = (table.At(largest / 2), Math.Log2(size / largest));
            echo = echo.Scaled(Math.Pow(echo.BackH / half.BackH, doublings), Math.Pow(echo.ForwardH / half.ForwardH, doublings));
        }

        return echo * (perM3 * Math.Exp(perM3Power * logShift));
    }

    /// <summary>A reading counts as so many drops, of a size that differs by so much in ln D.</summary>
    private readonly record struct Reading(double Shift, double Factor);
}

using DisdroNet.Core.Network;
using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>
/// One place's rain, such as a disdrometer's record, spread over a network. The wind carries it along, and the number of drops, their size
/// and the width of their distribution differ from place to place: for minutes, for hours, and for good.
/// </summary>
/// <param name="Centre">Any place in the network.</param>
public sealed record RainField(IRainfall Rain, int Seed, GeoPoint Centre)
{
    /// <summary>The distance over which the correlation of each difference falls by a factor of e. A judgement.</summary>
    private const double RangeM = 3000;

    /// <summary>A change of width leaves drops of this size as they are.</summary>
    private const double MiddleM = 1.2e-3;

    private const int WavesPerPattern = 32;

    private static readonly Horizontal Wind = new(8, 3);

    // Standard deviations of ln number, ln size and ln width. At 700 m, a minute's rain rates then differ by about 40%, and the totals of years by 6%.
    private static readonly Scale[] Scales =
    [
        new("passing", 0.5, 0.09, 0.05, LifeS: 1800, IsCarried: true),
        new("hours", 0.15, 0.03, 0.02, LifeS: 3 * 3600, IsCarried: false),
        new("lasting", 0.07, 0.012, 0.01, double.PositiveInfinity, IsCarried: false),
    ];

    /// <summary>The true drops at a place.</summary>
    /// <param name="number">A further factor on the number of drops there, as of a shelter.</param>
    /// <param name="size">A further factor on their diameters.</param>
    public IRainfall At(GeoPoint place, double number = 1, double size = 1) => new Site(this, Centre.OffsetOf(place), number, size);

    private sealed record Scale(string Name, double Number, double Size, double Width, double LifeS, bool IsCarried);

    private readonly record struct Wave(double Amplitude, double Phase, double RadiansPerS);

    private sealed record Minute(long Index, double[] PerM3);

    private sealed class Site(RainField weather, Horizontal place, double number, double size) : IRainfall
    {
        private readonly TimeSpan delay = TimeSpan.FromSeconds(place.Dot(Wind) / Wind.Squared);
        private readonly Wave[] numbers = Waves(weather.Seed, "number", place, scale => scale.Number);
        private readonly Wave[] sizes = Waves(weather.Seed, "size", place, scale => scale.Size);
        private readonly Wave[] widths = Waves(weather.Seed, "width", place, scale => scale.Width);
        private volatile Minute? last;

        public IReadOnlyList<SizeClass> Classes => GammaRain.Classes;

        public void ConcentrationsAt(DateTime time, Span<double> perM3)
        {
            var index = (time - delay).Ticks / TimeSpan.TicksPerMinute;
            var minute = last is { } known && known.Index == index ? known : last = new Minute(index, DropsIn(index));
            minute.PerM3.CopyTo(perM3);
        }

        // A sum of waves with wavenumbers from a Cauchy distribution is a random field whose correlation falls exponentially.
        private static Wave[] Waves(int seed, string property, Horizontal place, Func<Scale, double> sigmaOf) =>
        [
            .. from scale in Scales
               from chance in Enumerable.Range(0, WavesPerPattern).Select(i => Chance.Of(seed, property + scale.Name).For(i))
               let shortness = 1 / Math.Max(Math.Abs(chance.For(0).Normal), 1e-3)
               let wavenumber = shortness / RangeM * new Horizontal(chance.For(1).Normal, chance.For(2).Normal)
               select new Wave(
                   sigmaOf(scale) * Math.Sqrt(2.0 / WavesPerPattern),
                   wavenumber.Dot(place) + chance.For(3).Between(0, Math.Tau),
                   shortness * chance.For(4).Normal / scale.LifeS - (scale.IsCarried ? wavenumber.Dot(Wind) : 0)),
        ];

        private static double FactorOf(Wave[] waves, double seconds) => Math.Exp(waves.Sum(wave => wave.Amplitude * Math.Cos(wave.Phase + wave.RadiansPerS * seconds)));

        private double[] DropsIn(long minute)
        {
            var (time, from) = (new DateTime(minute * TimeSpan.TicksPerMinute, DateTimeKind.Utc).AddSeconds(30), weather.Rain.Classes);
            var (recorded, drops) = (new double[from.Count], new double[Classes.Count]);
            weather.Rain.ConcentrationsAt(time, recorded);
            if (!recorded.AsSpan().ContainsAnyExcept(0.0))
            {
                return drops;
            }

            var seconds = (time + delay - DateTime.UnixEpoch).TotalSeconds;
            var (more, larger, wider) = (number * FactorOf(numbers, seconds), size * FactorOf(sizes, seconds), FactorOf(widths, seconds));
            double Moved(double diameterM) => larger * MiddleM * Math.Pow(diameterM / MiddleM, wider);
            for (var i = 0; i < from.Count; i++)
            {
                var (lower, upper) = (Moved(from[i].LowerM), Moved(from[i].UpperM));
                for (var j = 0; recorded[i] > 0 && j < drops.Length; j++)
                {
                    drops[j] += more * recorded[i] * Math.Max(0, Math.Min(upper, Classes[j].UpperM) - Math.Max(lower, Classes[j].LowerM)) / (upper - lower);
                }
            }

            return drops;
        }
    }
}

namespace DisdroNet.Core.Series;

internal static class RepeatedSpectra
{
    /// <summary>
    /// Equal tips or peaks are separate events, but a spectrum with the time and the counts of another is one telegram logged twice.
    /// It is stored as it came, and its drops count once.
    /// </summary>
    public static Observations WithoutRepeatedSpectra(this Observations observations)
    {
        var spectra = observations.Spectra.Span;
        for (var i = 1; i < spectra.Length; i++)
        {
            if (spectra[i].Time == spectra[i - 1].Time)
            {
                return observations with { Spectra = spectra.ToArray().Distinct().ToArray() };
            }
        }

        return observations;
    }
}

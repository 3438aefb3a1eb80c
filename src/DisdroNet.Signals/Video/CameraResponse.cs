namespace DisdroNet.Signals.Video;

/// <summary>Turns pixel values into light, on the same scale of 0 to 255.</summary>
internal sealed class CameraResponse(double gamma)
{
    /// <summary>From here up a pixel counts as clipped. Compression smears a plateau of 255 by a few steps.</summary>
    public const byte ClippedValue = 248;

    public float[] Linear { get; } = [.. Enumerable.Range(0, 256).Select(value => (float)(255 * Math.Pow(value / 255.0, gamma)))];

    /// <summary>The light that a few steps of pixel value add to a background. Anything fainter is lost in rounding and compression.</summary>
    public double FaintestOver(double backgroundValue)
    {
        const int steps = 3;
        const double darkest = 0.5;
        var value = (int)Math.Min(backgroundValue, 255 - steps);
        return Math.Max(darkest, Linear[value + steps] - Linear[value]);
    }
}

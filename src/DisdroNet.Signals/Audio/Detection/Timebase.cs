namespace DisdroNet.Signals.Audio.Detection;

/// <summary>Converts between seconds and samples at the peak detector's rate.</summary>
internal readonly record struct Timebase(double RateHz)
{
    /// <summary>The nearest whole number of samples, and at least one.</summary>
    public int Samples(double seconds) => Math.Max(1, (int)Math.Round(seconds * RateHz));

    public double Seconds(double samples) => samples / RateHz;
}

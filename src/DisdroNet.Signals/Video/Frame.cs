namespace DisdroNet.Signals.Video;

/// <summary>One picture, three bytes a pixel, row by row. Its source may reuse <paramref name="Rgb"/> for the next.</summary>
/// <param name="Seconds">Since the video began.</param>
internal readonly record struct Frame(double Seconds, int Width, int Height, byte[] Rgb)
{
    public Frame Copy() => this with { Rgb = [.. Rgb] };
}

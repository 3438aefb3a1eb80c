using DisdroNet.Core;

namespace DisdroNet.Server.Dashboard.Charts;

/// <summary>What a chart shows, apart from how Plotly draws it. The picture and the download of its data both come from this.</summary>
public sealed record Plot(string Title, PlotAxis X, PlotAxis Y, IReadOnlyList<Layer> Layers)
{
    /// <summary>How to read it.</summary>
    public string? Caption { get; init; }
}

/// <param name="Label">The quantity with its unit.</param>
public sealed record PlotAxis(string Label, AxisScale Scale = AxisScale.Linear)
{
    public static PlotAxis Time { get; } = new("Time (UTC)", AxisScale.Time);

    /// <summary>The ends, in the axis's unit. Null lets the data decide.</summary>
    public (double From, double To)? Range { get; init; }
}

public enum AxisScale
{
    Linear,
    Logarithmic,
    Time,
}

/// <summary>The colours of Okabe and Ito, which stay apart under every common colour blindness.</summary>
public enum Ink
{
    Blue,
    Orange,
    Green,
    Vermilion,
    Purple,
    Sky,
    Grey,
}

public enum Stroke
{
    Solid,
    Dashed,
    Dots,
    Specks,
    DottedLine,
    Cross,
}

/// <summary>One thing drawn. An x is a number or a UTC time; a value that is null or not finite leaves a gap.</summary>
public abstract record Layer(string Name)
{
    public Ink Ink { get; init; }
}

public sealed record LineLayer(string Name, IReadOnlyList<(object X, double? Y)> Points) : Layer(Name)
{
    public Stroke Stroke { get; init; }
}

/// <summary>A shaded range. It is left out of the legend, and takes the ink of the line that it belongs to.</summary>
public sealed record BandLayer(string Name, IReadOnlyList<(object X, double Low, double High)> Points) : Layer(Name);

/// <summary>Values on a grid, with a row for each y. Its name labels the colour bar.</summary>
public sealed record GridLayer(string Name, IReadOnlyList<object> X, IReadOnlyList<double> Y, IReadOnlyList<IReadOnlyList<double?>> Rows) : Layer(Name)
{
    /// <summary>Contours suit a smooth function, and cells suit measurements.</summary>
    public bool HasContours { get; init; }

    /// <summary>The ends of the colour scale. Null lets the data decide.</summary>
    public (double From, double To)? Range { get; init; }
}

/// <summary>A labelled stretch of a time axis.</summary>
public sealed record PeriodLayer(string Name, Period Period) : Layer(Name);

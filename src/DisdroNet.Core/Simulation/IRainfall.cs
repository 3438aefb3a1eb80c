using DisdroNet.Core.Series;

namespace DisdroNet.Core.Simulation;

/// <summary>The drops in the air at one place. It depends on the time alone, so it may be read in any order and from any thread.</summary>
public interface IRainfall
{
    /// <summary>Ranges of true diameter.</summary>
    IReadOnlyList<SizeClass> Classes { get; }

    /// <summary>Writes the drops per cubic metre in each class.</summary>
    void ConcentrationsAt(DateTime time, Span<double> perM3);
}

namespace DisdroNet.Benchmarks;

/// <summary>A measurement that prints its figures. Every implementation in this project is offered by name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    /// <param name="arguments">What followed the name on the command line.</param>
    Task RunAsync(IReadOnlyList<string> arguments);
}

using System.CommandLine;
using System.Text.Json;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Lane2014;

namespace DisdroNet.Cli;

/// <summary>The flags that choose a calibration method and set the paper's open choices.</summary>
internal sealed class MethodFlags
{
    private static readonly Lane2014Settings Defaults = new();

    private readonly Option<CalibrationMethod> method = Choice("--method", CalibrationMethod.Physical, "The method.");
    private readonly Option<Lane2014Estimator> estimator = Choice("--estimator", Defaults.Estimator, "lane2014: which of the paper's estimators.");
    private readonly Option<double> lambda = Number("--lambda", Defaults.Lambda, "lane2014: the gauge's weight in Eq. 7, from 0 to 1.");
    private readonly Option<IntervalWeights> weights = Choice("--weights", Defaults.Weights, "lane2014: the weights of Section 8.");
    private readonly Option<int> gaugeTerms = Number("--gauge-terms", Defaults.GaugeTerms, "lane2014: N_A of Appendix A.");
    private readonly Option<int> laserTerms = Number("--laser-terms", Defaults.LaserTerms, "lane2014: N_B of Appendix A.");
    private readonly Option<DiameterMerge> merge = Choice("--merge", Defaults.Merge, "lane2014: how Appendix A joins its two diameters.");

    public void AddTo(Command command)
    {
        Option[] paper = [estimator, lambda, weights, gaugeTerms, laserTerms, merge];
        command.Add(method);
        Array.ForEach(paper, command.Add);
        command.Validators.Add(result =>
        {
            var isPaper = result.GetResult(method)?.Tokens is [var name] && name.Value.Equals(Spell(CalibrationMethod.Lane2014), StringComparison.OrdinalIgnoreCase);
            if (!isPaper && Array.Find(paper, option => result.GetResult(option) is { Implicit: false }) is { } stray)
            {
                result.AddError($"{stray.Name} needs --method lane2014.");
            }
        });
    }

    public CalibrationSettings Read(ParseResult parsed) => new()
    {
        Method = parsed.GetValue(method),
        Lane2014 = new Lane2014Settings
        {
            Estimator = parsed.GetValue(estimator),
            Lambda = parsed.GetValue(lambda),
            Weights = parsed.GetValue(weights),
            GaugeTerms = parsed.GetValue(gaugeTerms),
            LaserTerms = parsed.GetValue(laserTerms),
            Merge = parsed.GetValue(merge),
        },
    };

    private static Option<T> Number<T>(string name, T standard, string description) => new(name) { Description = description, DefaultValueFactory = _ => standard };

    /// <param name="standard">The enum's zero, which is what an option that is not given reads as.</param>
    private static Option<T> Choice<T>(string name, T standard, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(value => Spell(value), StringComparer.OrdinalIgnoreCase);
        return new Option<T>(name)
        {
            Description = $"{description} [default: {Spell(standard)}]",
            HelpName = string.Join('|', choices.Keys),
            CustomParser = result =>
            {
                if (!choices.TryGetValue(result.Tokens[0].Value, out var chosen))
                {
                    result.AddError($"{name} is '{result.Tokens[0].Value}', but must be one of {string.Join(", ", choices.Keys)}.");
                }

                return chosen;
            },
        };
    }

    private static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}

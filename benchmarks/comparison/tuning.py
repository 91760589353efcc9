"""Tunes three models of scikit-learn with Glissade and with Optuna's default sampler."""
import argparse
import statistics
import warnings
from typing import Any, Callable, NamedTuple

import optuna
from sklearn import datasets, decomposition, ensemble, feature_selection, neighbors, preprocessing, svm
from sklearn.model_selection import KFold, cross_val_score
from sklearn.pipeline import make_pipeline

import glissade
from glissade import Choice, Integer, Real
from tables import OURS, markdown

SCALERS = {
    "none": preprocessing.FunctionTransformer, "standard": preprocessing.StandardScaler,
    "range": preprocessing.MinMaxScaler, "robust": preprocessing.RobustScaler}


class Job(NamedTuple):
    """Its loss is that of three fixed folds, so it is exact."""

    space: dict[str, Real | Integer | Choice]
    model: Callable[..., Any]
    data: tuple[Any, Any]
    scoring: str

    def loss(self, params: dict[str, Any]) -> float:
        folds = KFold(3, shuffle=True, random_state=0)
        score = cross_val_score(self.model(**params), *self.data, cv=folds, scoring=self.scoring, error_score="raise")
        return float((self.scoring == "accuracy") - score.mean())


def classifier(scaler: str, **constants: Any) -> Any:
    return make_pipeline(SCALERS[scaler](), svm.SVC(max_iter=20_000, **constants))


def boosted(**constants: Any) -> Any:
    return ensemble.GradientBoostingRegressor(n_estimators=30, random_state=0, **constants)


def pipeline(scaler: str, reducer: str, features: int, **constants: Any) -> Any:
    reduce = decomposition.PCA(features) if reducer == "pca" else feature_selection.SelectKBest(k=features)
    return make_pipeline(SCALERS[scaler](), reduce, neighbors.KNeighborsClassifier(**constants))


def jobs() -> dict[str, Job]:
    digits, labels = datasets.load_digits(return_X_y=True)
    return {
        "support vectors, digits": Job(
            {"kernel": Choice(["linear", "poly", "rbf", "sigmoid"]), "scaler": Choice(list(SCALERS)),
             "C": Real(1e-3, 1e3, log=True), "gamma": Real(1e-6, 10, log=True), "degree": Integer(2, 5)},
            classifier, (digits[:450], labels[:450]), "accuracy"),
        "boosted trees, diabetes": Job(
            {"loss": Choice(["squared_error", "absolute_error"]), "max_features": Choice([None, "sqrt"]),
             "learning_rate": Real(0.01, 1, log=True), "max_depth": Integer(1, 6),
             "min_samples_leaf": Integer(1, 60, log=True), "subsample": Real(0.3, 1)},
            boosted, datasets.load_diabetes(return_X_y=True), "neg_root_mean_squared_error"),
        "pipeline, breast cancer": Job(
            {"scaler": Choice(list(SCALERS)), "reducer": Choice(["pca", "best"]), "features": Integer(2, 30),
             "weights": Choice(["uniform", "distance"]), "metric": Choice(["euclidean", "manhattan", "chebyshev"]),
             "n_neighbors": Integer(1, 80, log=True)},
            pipeline, datasets.load_breast_cancer(return_X_y=True), "neg_brier_score")}


def by_glissade(job: Job, budget: int, seed: int) -> float:
    return glissade.minimize(job.loss, job.space, budget=budget, seed=seed).fun


def by_optuna(job: Job, budget: int, seed: int) -> float:
    def suggest(trial: Any, name: str, own: Real | Integer | Choice) -> Any:
        if isinstance(own, Choice):
            return trial.suggest_categorical(name, own.options)
        draw = trial.suggest_int if isinstance(own, Integer) else trial.suggest_float
        return draw(name, own.lower, own.upper, log=own.log)

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(lambda trial: job.loss({name: suggest(trial, name, own) for name, own in job.space.items()}), budget)
    return float(study.best_value)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=15, help="runs for each job and solver")
    parser.add_argument("--budget", type=int, default=50)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)

    def cell(job: Job, solve: Callable[[Job, int, int], float]) -> str:
        losses = [solve(job, options.budget, seed) for seed in range(options.seeds)]
        low, median, high = statistics.quantiles(losses, method="inclusive")
        return f"{median:.4g} ({low:.4g} to {high:.4g})"

    rows = [[name, cell(job, by_glissade), cell(job, by_optuna)] for name, job in jobs().items()]
    print(markdown(f"The median loss after {options.budget} calls, and its quartiles:", ["Job", OURS, "Optuna"], rows))


if __name__ == "__main__":
    main()

# Any scikit-learn classifier: classifier._target_=sklearn.svm.SVC +classifier.C=10
_target_: sklearn.linear_model.LogisticRegression
